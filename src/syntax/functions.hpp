// The program's own functions, which are inlined: each call checks the function's text anew, and so gets a
// copy with its own variables, loops and choices. The layers after this one see no calls, and analyse each in
// its context. A parameter whose argument is constant can serve as a size or an exponent.
#pragma once

#include <vector>

#include "syntax/context.hpp"

namespace ellcone::syntax {

/// Notes the definitions, so that a call may come before one.
void find_functions(Context& context);

/// These three put their statements in Context::ahead.
Expr result_of_call(Context& context, const Node& call);
void call_for_effect(Context& context, const Node& call);
void check_return(Context& context, const Node& node);

/// A function that nothing calls gets a copy that no run reaches, so that its errors are found and its checks
/// are reported.
void check_uncalled_functions(Context& context, std::vector<Stmt>& statements);

/// The variables in scope, with those of the callers that references stand for. In order of declaration.
std::vector<SymbolId> reported_variables(const Context& context);

}  // namespace ellcone::syntax
