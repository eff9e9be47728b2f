#include "syntax/outline.hpp"

#include <algorithm>
#include <array>

#include "syntax/parse.hpp"

namespace ellcone::syntax {
namespace {

constexpr std::array expression_words{
    "",        "",     "at",  "list", "neg",   "sum",   "mul",  "div",   "mod",   "pow",     "rand",
    "randint", "abs",  "min", "max",  "clamp", "sqrt",  "sin",  "cos",   "norm",  "pi",      "about",
    "tan",     "atan", "exp", "log",  "tanh",  "floor", "ceil", "trunc", "round", "convert", "quotient",
    "<<",      ">>",   "&",   "|",    "xor",   "wrap",  "fit",  "select"};
constexpr std::array condition_words{"true", "false", "any", "", "not", "and", "or"};
constexpr std::array comparison_words{"<", "<=", ">", ">=", "==", "!="};
constexpr std::array statement_words{"block",  "set",    "havoc",    "if",     "while",
                                     "for",    "break",  "continue", "choose", "range",
                                     "one-of", "assume", "assert",   "call",   "return"};

template <typename Words, typename Kind>
std::string word(const Words& words, Kind kind) {
  return words.at(static_cast<std::size_t>(kind));
}

std::string mark(const char* sign, bool present, std::uint32_t number) {
  return present ? sign + std::to_string(number) : "";
}

struct Outliner {
  const Program& program;

  std::string name(SymbolId id) const {
    const std::string& text = program.symbols[id].name;
    return text + mark("#", std::ranges::count(program.symbols, text, &Symbol::name) > 1, id);
  }

  template <typename Part>
  std::string all(const std::vector<Part>& parts) const {
    std::string text;
    for (const Part& part : parts) text += " " + of(part);
    return text;
  }

  std::string of(const Expr& expr) const {
    using Kind = Expr::Kind;
    if (expr.kind == Kind::Number) return to_text(expr.value);
    if (expr.kind == Kind::Name) return name(expr.symbol);
    if (expr.kind == Kind::Pi) return "pi";
    std::string head = word(expression_words, expr.kind);
    for (const bool minus : expr.subtracted) head += minus ? '-' : '+';
    return "(" + head + mark("", expr.kind == Kind::Power, expr.exponent) +
           mark("?", expr.kind == Kind::Rand || expr.kind == Kind::RandInt, expr.site) +
           mark("!", expr.check.has_value(), expr.check.value_or(0)) + all(expr.condition) +
           all(expr.operands) + ")";
  }

  std::string of(const Condition& condition) const {
    if (!condition.sides.empty())
      return "(" + word(comparison_words, condition.comparison) + all(condition.sides) + ")";
    const std::string head = word(condition_words, condition.kind) +
                             mark("?", condition.kind == Condition::Kind::Any, condition.site);
    return condition.operands.empty() ? head : "(" + head + all(condition.operands) + ")";
  }

  std::string of(const Target& target) const {
    return name(target.symbol) + (target.index ? "[" + of(*target.index) + "]" : "") +
           mark("!", target.check.has_value(), target.check.value_or(0));
  }

  std::string of(const Stmt& stmt) const {
    using Kind = Stmt::Kind;
    const auto is = [&](auto... kinds) { return ((stmt.kind == kinds) || ...); };
    std::string text = "(" + word(statement_words, stmt.kind) +
                       mark("?", is(Kind::Havoc, Kind::Choose, Kind::PickRange, Kind::PickSet), stmt.site) +
                       mark("!", is(Kind::Assert) || stmt.overflow, stmt.overflow.value_or(stmt.check));
    if (is(Kind::For, Kind::PickRange, Kind::PickSet)) text += " " + name(stmt.symbol);
    if (is(Kind::If, Kind::While, Kind::Assume, Kind::Assert)) text += " " + of(stmt.condition);
    return text + all(stmt.targets) + all(stmt.values) + all(stmt.body) + ")";
  }
};

}  // namespace

std::string outline(const Program& program) {
  return Outliner{program}.all(program.body.body).erase(0, 1);
}

std::string refusal(std::string_view bytes) {
  try {
    parse(decode(bytes));
  } catch (const InputError& error) {
    const Diagnostic& diagnostic = error.diagnostic();
    return std::to_string(diagnostic.position.line) + ":" + std::to_string(diagnostic.position.column) +
           ": " + diagnostic.message + " [" + diagnostic.hint + "]";
  }
  return "accepted";
}

}  // namespace ellcone::syntax
