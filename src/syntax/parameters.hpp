// Passes the arguments of a call.
#pragma once

#include <vector>

#include "syntax/context.hpp"

namespace ellcone::syntax {

bool is_reference(const SourceTree& tree, const Node& parameter);

/// In the caller's scope, from left to right. For a reference it gives the place, with its index fixed.
std::vector<Expr> check_arguments(Context& context, const Function& function, const Node& call);

/// In the function's scope, with the call last in Context::calls.
void bind_parameter(Context& context, const Node& parameter, Expr argument, const Node& source);
/// For a function that is not called. False if only an argument could tell its shape.
bool declare_parameter(Context& context, const Node& parameter);

/// The value as a constant with the type and shape of `symbol`, if it is one and loses nothing by that.
std::optional<Symbol> as_constant(Context& context, Symbol symbol, const Expr& value);

}  // namespace ellcone::syntax
