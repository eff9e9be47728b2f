// Where a loop has a head for each mode, the range of a variable over the whole loop is the hull of a family
// of ranges, one at each head. Only the widest decide it, so those are searched for first and get most of the
// work.
#pragma once

#include <tuple>

#include "engine/store.hpp"

namespace ellcone::engine {

/// Whether the location is a head; its loop's counter if so, and else the location; and the variable.
using Family = std::tuple<bool, std::uint32_t, Var>;

Family family_of(const cfg::Graph& graph, LocationId location, Var var);

/// Moves the widest range of each family to the front, and returns how many those are. The others follow from
/// wide to narrow. The order is kept where each family has one member.
std::size_t put_widest_first(const Store& store, std::vector<std::pair<LocationId, Var>>& goals);

}  // namespace ellcone::engine
