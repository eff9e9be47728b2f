// The graph as a picture.
#pragma once

#include <string>

#include "cfg/graph.hpp"

namespace ellcone::cfg {

/// In the DOT language, for reading: long numbers, forms and lists are shortened.
std::string to_graphviz(const Graph& graph);

}  // namespace ellcone::cfg
