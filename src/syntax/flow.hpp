// Where control can go in the copy of a function.
#pragma once

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// False only if no run can come out at the end of the statement.
bool may_complete(const Stmt& stmt);

/// Whether a body has a Return other than its last statement.
bool returns_early(const Stmt& body);

/// Drops each Return that nothing follows. `body` is a Block, and becomes a Call if any Return is left.
void close_function_body(Stmt& body);

}  // namespace ellcone::syntax
