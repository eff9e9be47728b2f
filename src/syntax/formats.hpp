// Decides which arithmetic a statement is evaluated in.
#pragma once

#include <span>

#include "syntax/expressions.hpp"

namespace ellcone::syntax {

/// Sets the statement's format, and gives it an overflow check with this text if it needs one.
void settle_format(Context& context, Stmt& stmt, std::span<const Token> text);

Type narrowest_literal(const Expr& expr);

}  // namespace ellcone::syntax
