// Tells where no values of the variables could make a floating-point result overflow, so that no check is
// needed.
#pragma once

#include "syntax/context.hpp"

namespace ellcone::syntax {

/// Whether the value, or a part of it, could be too large for the format.
bool may_overflow(Context& context, const Expr& expr, Type format);
/// For an integer that is computed exactly, in which only such parts as the operand of `floor` are rounded.
bool may_overflow_inside(Context& context, const Expr& expr, Type format);

}  // namespace ellcone::syntax
