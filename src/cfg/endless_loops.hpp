// Tells from the text alone that a loop goes on for ever, so that no time goes into unrolling it for an
// index.
#pragma once

#include "cfg/layout.hpp"

namespace ellcone::cfg {

/// Neither its condition nor a jump makes every run leave it.
bool is_endless(const syntax::Stmt& loop);

/// Whether it may drop a run, stop it at a failed check or keep it in an inner loop, in one iteration and not
/// in another.
bool may_drop_runs(const syntax::Stmt& stmt, const Layout& layout);

}  // namespace ellcone::cfg
