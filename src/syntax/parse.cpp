// Puts the program together.
#include "syntax/parse.hpp"

#include <utility>

#include "syntax/checks.hpp"
#include "syntax/functions.hpp"
#include "syntax/statements.hpp"

namespace ellcone::syntax {
namespace {

Type type_of_reals(Arithmetic real_as) {
  if (real_as == Arithmetic::Real) return Type::Real;
  return real_as == Arithmetic::Double ? Type::Double : Type::Float;
}

}  // namespace

Program parse(std::string_view text, Arithmetic real_as) {
  Residue residue;
  return parse(text, real_as, residue);
}

Program parse(std::string_view text, Arithmetic real_as, Residue& residue) {
  residue = {.tree = read_tree(text)};
  Context context(residue, type_of_reals(real_as));
  find_functions(context);
  context.program.body = check_statements(context, residue.tree.root);
  check_uncalled_functions(context, context.program.body.body);
  context.scopes.finish();
  context.program.exit_scope = context.scopes.visible();
  number_checks(context.program, !context.is_newer);
  return std::move(context.program);
}

}  // namespace ellcone::syntax
