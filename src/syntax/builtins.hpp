// The functions that the language has.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "syntax/ast.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

struct Context;

struct Builtin {
  std::string_view name;
  Expr::Kind kind = Expr::Kind::Abs;
  std::size_t arguments = 1;
  bool or_more = false;
};

std::optional<Builtin> find_builtin(std::string_view name);
/// All but the conversions, which are named after the types.
std::vector<std::string_view> builtin_names();

/// Throws unless the call has that many arguments.
void require_arguments(const SourceTree& tree, const Node& call, std::size_t count, bool or_more = false);
Expr call_builtin(Context& context, const Node& node);

}  // namespace ellcone::syntax
