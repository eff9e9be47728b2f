// Decides which arithmetic a statement is evaluated in.
#pragma once

#include <span>

#include "syntax/expressions.hpp"

namespace ellcone::syntax {

/// Sets the statement's format, and gives it an overflow check with this text if it needs one.
void settle_format(Context& context, Stmt& stmt, std::span<const Token> text);

/// Real if it reads no `float` or `double` variable.
Type narrowest_variable(const Expr& expr, const std::vector<Symbol>& symbols);
Type narrowest_literal(const Expr& expr);

}  // namespace ellcone::syntax
