// The graph as a picture.
#pragma once

#include <functional>
#include <string>

#include "cfg/graph.hpp"

namespace ellcone::cfg {

/// Says where a location is, such as "line 12".
using PlaceWords = std::function<std::string(Position)>;

/// In the DOT language, for reading: long numbers, forms and lists are shortened.
std::string to_graphviz(const Graph& graph, const PlaceWords& place = {});

}  // namespace ellcone::cfg
