// Whether a loop is worth unrolling. Either answer is sound.
#pragma once

#include "cfg/writer.hpp"

namespace ellcone::cfg {

/// Looks at a loop that was built, from `start` on, with a Head; `work` is what that took. Gives the most
/// iterations that the loop can make from `on_entry`, if that is few enough for its body.
std::optional<std::size_t> iterations_worth_unrolling(const Graph& graph, const Writer::Mark& start,
                                                      LocationId head, const Constants& on_entry,
                                                      std::size_t work);

}  // namespace ellcone::cfg
