// The cases of an evaluation, its checks, and what statements ask of it. Operators are in expressions.cpp.
#include "cfg/evaluator.hpp"

namespace ellcone::cfg {

using syntax::Expr;
using syntax::Type;

NotConstant::NotConstant(const Expr& expr, const std::string& what)
    : InputError(
          expr.position, what + " must be a constant",
          "it may use constants, picks, and the counters of loops with a constant number of iterations"),
      symbols(symbols_in(expr)) {}

NotConstant::NotConstant(const Expr& expr, std::size_t array_length) : NotConstant(expr, "an index") {
  index = &expr;
  length = array_length;
}

Evaluator::Evaluator(Writer& writer, const Path& path, Trail trail, const Mode& mode, Script script,
                     std::vector<Script>& later)
    : writer_(writer),
      path_(path),
      trail_(trail),
      mode_(mode),
      script_(std::move(script)),
      later_(later),
      exact_(writer.locals, writer.budget),
      model_(make_calculator(writer.locals, writer.budget, mode.stmt->format, writer.rounding)) {}

void Evaluator::for_each_case(Writer& writer, const Path& path, Trail trail, const Mode& mode,
                              const std::function<void(Evaluator&)>& body) {
  std::vector<Script> scripts(1);
  while (!scripts.empty()) {
    writer.budget.spend(4);
    Script script = std::move(scripts.back());
    scripts.pop_back();
    Evaluator evaluator(writer, path, trail, mode, std::move(script), scripts);
    try {
      body(evaluator);
    } catch (const NoRuns&) {
      writer.budget.spend(100);
    }
  }
}

bool Evaluator::fork() {
  if (!is_repeating()) {
    later_.push_back(script_);
    later_.back().push_back(false);
    script_.push_back(true);
  }
  return script_[splits_made_++];
}

std::optional<bool> Evaluator::either(const Guard& first, const Guard& second) {
  const std::optional<Trail> one = writer_.trails.assume(trail_, first);
  const std::optional<Trail> other = writer_.trails.assume(trail_, second);
  bool takes_first = one.has_value();
  if (one && other) {
    if (splits_made_ >= mode_.splits) {
      writer_.budget.note("this statement has too many cases to follow one by one; bounds may be wider");
      return std::nullopt;
    }
    takes_first = fork();
  }
  const std::optional<Trail>& taken = takes_first ? one : other;
  if (!taken) throw NoRuns{};
  trail_ = *taken;
  return takes_first;
}

void Evaluator::require(const Guard& guard) {
  const std::optional<Trail> trail = writer_.trails.assume(trail_, guard);
  if (!trail) throw NoRuns{};
  trail_ = *trail;
}

/// Comes before anything that drops runs, since those runs may have overflowed already.
void Evaluator::check_overflow() {
  const std::optional<Guard> overflow = rounding_.take_overflow();
  if (!overflow || !mode_.stmt->overflow || is_repeating()) return;
  if (const auto trail = writer_.trails.assume(trail_, *overflow)) {
    writer_.fail(path_.from, *trail, *mode_.stmt->overflow);
  }
}

void Evaluator::check(std::optional<syntax::CheckId> id, const std::vector<Guard>& bad) {
  if (!id) return;
  check_overflow();
  if (is_repeating()) return;
  writer_.reach(path_.from, trail_, *id);
  Trail failing = trail_;
  for (const Guard& guard : bad) {
    const std::optional<Trail> trail = writer_.trails.assume(failing, guard);
    if (!trail) return;
    failing = *trail;
  }
  writer_.fail(path_.from, failing, *id);
}

std::optional<bool> Evaluator::check_divisor(const Expr& expr, const LinearForm& divisor) {
  check(expr.check, {{divisor}, {-divisor}});
  return either({-divisor, true}, {divisor, true});
}

Trail Evaluator::finish() {
  check_overflow();
  return trail_;
}

std::vector<LinearForm> Evaluator::exact(const Expr& expr) {
  Values values = evaluate(expr, exact_);
  std::vector<LinearForm> forms;
  forms.reserve(values.size());
  for (Value& value : values) forms.push_back(std::move(value.form));
  return forms;
}

Rational Evaluator::constant(const Expr& expr, const char* what) {
  Value value = scalar(expr, exact_);
  if (!value.is_constant()) throw NotConstant(expr, what);
  return std::move(value.form.constant);
}

Difference Evaluator::difference(const Expr& left, const Expr& right) {
  Calculator& calculator = left.integer && right.integer ? exact_ : rounding_;
  Value value = scalar(left, calculator);
  return calculator.difference(std::move(value), scalar(right, calculator));
}

std::vector<LinearForm> Evaluator::stored(const Expr& expr, Var first) {
  const std::vector<syntax::Symbol>& symbols = writer_.program.symbols;
  const Type type = symbols[writer_.layout.owner(first)].type;
  const Expr& source = expr.kind == Expr::Kind::Index ? expr.operands[0] : expr;
  const bool is_copy = source.kind == Expr::Kind::Name && type != Type::Real &&
                       symbols[source.symbol].kind == syntax::Symbol::Kind::Variable &&
                       symbols[source.symbol].type == type;
  if (!rounding_.rounds() || type == Type::Int || is_copy) return exact(expr);
  const bool is_summary = writer_.layout[writer_.layout.owner(first)].is_summary;
  Values values = evaluate(expr, rounding_);
  std::vector<LinearForm> forms;
  forms.reserve(values.size());
  for (Value& value : values) {
    const SharedForm* old = is_summary ? nullptr : path_.find(first);
    forms.push_back(rounding_.store(std::move(value), type, first, old != nullptr ? old->get() : nullptr));
    if (!is_summary) ++first;
  }
  return forms;
}

LinearForm Evaluator::any_value(const syntax::Symbol& symbol, syntax::SiteId site) {
  const Type type = symbol.type;
  Range range = symbol.sized ? range_of(*symbol.sized) : Range{};
  if (type == Type::Double || type == Type::Float)
    range = {Rational(-largest_finite(type)), largest_finite(type)};
  LinearForm value = writer_.locals.input(std::move(range), type == Type::Int);
  trail_ = writer_.trails.choose(trail_, site, value);
  return value;
}

}  // namespace ellcone::cfg
