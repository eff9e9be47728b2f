// The translator from C to .imp. It is trusted: a proof is about what it writes.
#pragma once

#include "c_map/translation.hpp"
#include "c_tree/tree.hpp"

namespace ellcone::c {

/// Translates what `main` can reach. Throws a Refusal.
Translation translate(const Program& program);

}  // namespace ellcone::c
