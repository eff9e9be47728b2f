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

/// Up to this many ranges of a family each get a whole search.
constexpr std::size_t members_with_own_searches = 8;

/// How hard each range of a family is searched for. A loop with ten times the modes has ten times the ranges,
/// and paths that are ten times as long, so the searches of a large family are rougher.
struct Thoroughness {
  double share_of_nodes = 1;  ///< Of those that a tree may have.
  /// The gaps at which a search stops, as shares of the width: any search, and one inside the family's hull.
  double tolerance = 0;
  double inner_tolerance = 0;
};
Thoroughness thoroughness_for(std::size_t members);

}  // namespace ellcone::engine
