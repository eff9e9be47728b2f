// Checks statements and their control flow.
#pragma once

#include "syntax/context.hpp"

namespace ellcone::syntax {

/// A block of the node's children, in the current scope and outside any loop.
Stmt check_statements(Context& context, const Node& node);

}  // namespace ellcone::syntax
