// The numbering of checks.
#pragma once

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// Checks are found inside out. This numbers them in source order, and drops those of the expressions that
/// were replaced by their values. With `defer_indices`, those of indices become the deferred checks.
void number_checks(Program& program, bool defer_indices);

/// Makes the deferred checks ordinary ones, which renumbers the rest.
void add_index_checks(Program& program);

}  // namespace ellcone::syntax
