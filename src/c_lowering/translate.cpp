#include "c_lowering/translate.hpp"

#include <algorithm>

#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

using Site = std::tuple<std::size_t, int, int>;

Site site_of(const Origin& origin) {
  return {origin.file, origin.position.line, origin.position.column};
}

void find_assertions(const Stmt& stmt, std::map<Site, Origin>& found);

void find_assertions(const Expr& expr, std::map<Site, Origin>& found) {
  if (const Function* const function = called_function(expr);
      function != nullptr && is_assertion(function->name))
    found.emplace(site_of(expr.origin), assertion_origin(expr));
  for (const Expr& operand : expr.operands) find_assertions(operand, found);
  for (const Stmt& stmt : expr.body) find_assertions(stmt, found);
}

void find_assertions(const Stmt& stmt, std::map<Site, Origin>& found) {
  if (stmt.expr) find_assertions(*stmt.expr, found);
  for (const Stmt& inner : stmt.body) find_assertions(inner, found);
}

/// An assertion that constants keep every run away from has left no line, but still gets its verdict.
void add_unreached_assertions(const Program& program, Code& code) {
  std::map<Site, Origin> unreached;
  for (const Function& function : program.functions) {
    if (function.body && !is_assertion(function.name)) find_assertions(*function.body, unreached);
  }
  for (const Line& outer : code) {
    any_line(outer, [&](const Line& line) {
      for (const CheckOrigin& check : line.checks) {
        if (check.kind == CheckKind::Assertion) unreached.erase(site_of(check.origin));
      }
      return false;
    });
  }
  for (const auto& [site, origin] : unreached) {
    const Test never = Test::always(false);
    const Line claim{
        .kind = Line::Kind::Assert, .test = never, .origin = origin, .checks = {{.origin = origin}}};
    code.push_back({.kind = Line::Kind::If, .test = never, .body = {claim}, .origin = origin});
  }
}

}  // namespace

Translation translate(const Program& program) {
  Emitter emit;
  const bool has_exit = Translator(emit).run(*program.main);
  Code& code = emit.code();
  std::vector<Slot> slots = emit.slots();
  split_rows(code, slots);
  simplify(code, slots, has_exit);
  add_unreached_assertions(program, code);
  Translation translation{.files = program.files};
  print(code, slots, translation);
  return translation;
}

}  // namespace ellcone::c
