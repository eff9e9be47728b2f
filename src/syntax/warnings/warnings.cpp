#include "syntax/warnings/warnings.hpp"

#include <algorithm>
#include <tuple>

#include "syntax/warnings/kinds.hpp"

namespace ellcone::syntax {
namespace {

bool has_variable(const Program& program, Type type) {
  return std::ranges::any_of(program.symbols, [&](const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::Variable && !symbol.hidden && symbol.type == type;
  });
}

/// A program of exact reals is mathematics, and its author expects `1/3` to be a third.
bool may_stand_for_c(const Program& program) {
  return has_floating_point(program) ||
         (has_variable(program, Type::Int) && !has_variable(program, Type::Real));
}

}  // namespace

bool has_floating_point(const Program& program) {
  return has_variable(program, Type::Float) || has_variable(program, Type::Double);
}

std::vector<Diagnostic> find_warnings(std::string_view text, const Program& program, const Residue& residue,
                                      std::span<const CheckReport> checks) {
  Warnings warnings;
  warn_of_directives(text, residue.tree, warnings);
  warn_of_declarations(program, warnings);
  if (may_stand_for_c(program)) {
    warn_of_notation(residue.tree, warnings);
    warn_of_arithmetic(program, residue, checks, warnings);
  }
  // A constant is reviewed once for each format that it is used in.
  const auto key = [](const Diagnostic& warning) {
    return std::tie(warning.position.line, warning.position.column, warning.code);
  };
  std::ranges::stable_sort(warnings, {}, key);
  const auto is_repeat = [&](const Diagnostic& a, const Diagnostic& b) { return key(a) == key(b); };
  warnings.erase(std::unique(warnings.begin(), warnings.end(), is_repeat), warnings.end());
  return warnings;
}

}  // namespace ellcone::syntax
