#include "run/interpreter.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "run/evaluator.hpp"
#include "syntax/shape.hpp"

namespace ellcone::run {
namespace {

using syntax::Stmt;
using syntax::Type;

/// One try at a run, with one precision.
class Attempt {
 public:
  Attempt(const syntax::Program& program, const Settings& settings, Calculator& calculator, History& history)
      : program_(program),
        settings_(settings),
        calculator_(calculator),
        history_(history),
        evaluator_(program, state_, calculator, history, settings) {}

  Ending run() {
    for (syntax::SymbolId id = 0; id < program_.symbols.size(); ++id) {
      const syntax::Symbol& symbol = program_.symbols[id];
      std::vector<Number>& elements = state_.emplace_back(syntax::element_count(symbol.dimensions));
      calculator_.charge(elements.size() + 10 * symbol.values.size());
      for (std::size_t i = 0; i < symbol.values.size(); ++i) elements[i].set(symbol.values[i]);
      if (!symbol.implicit) continue;
      history_.move_to(symbol.position);
      for (Number& element : elements) evaluator_.choose_any(element, initial_site(program_, id), symbol);
    }
    if (execute(program_.body) == Flow::Stop) return Ending::OutOfSteps;
    history_.at_exit(state_);
    return Ending::Exit;
  }

 private:
  /// Stop is how most runs end, so it is no Halt: an exception costs more than a short run does.
  enum class Flow { Next, Break, Continue, Return, Stop };

  Flow execute(const Stmt& stmt) {
    calculator_.charge(2);
    history_.move_to(stmt);
    evaluator_.begin_statement(stmt.format, format_of(stmt));
    switch (stmt.kind) {
      case Stmt::Kind::Block:
        return in_order(stmt.body);
      case Stmt::Kind::Call:
        return in_order(stmt.body) == Flow::Stop ? Flow::Stop : Flow::Next;
      case Stmt::Kind::Return:
        return Flow::Return;
      case Stmt::Kind::Assign:
        checking_overflow(stmt, [&] { evaluate_values(stmt); });
        store();
        break;
      case Stmt::Kind::Havoc:
        checking_overflow(stmt, [&] { havoc(stmt); });
        store();
        break;
      case Stmt::Kind::If:
        return execute(stmt.body[holds(stmt) ? 0 : 1]);
      case Stmt::Kind::While:
        return repeat_while(stmt);
      case Stmt::Kind::For:
        return count(stmt);
      case Stmt::Kind::Break:
        return Flow::Break;
      case Stmt::Kind::Continue:
        return Flow::Continue;
      case Stmt::Kind::Choose:
        return execute(stmt.body[evaluator_.choose_branch(stmt.site, stmt.body.size())]);
      case Stmt::Kind::PickRange:
        evaluator_.choose_between(state_[stmt.symbol].front(), stmt.site, stmt.values[0], stmt.values[1],
                                  true);
        break;
      case Stmt::Kind::PickSet:
        pick_from_set(stmt);
        break;
      case Stmt::Kind::Assume:
        if (!holds(stmt)) throw Halt{Ending::Dropped};
        break;
      case Stmt::Kind::Assert:
        history_.at_check(stmt.check, evaluator_.test(stmt.condition, Type::Real, true), state_);
    }
    return Flow::Next;
  }

  Flow in_order(const std::vector<Stmt>& statements) {
    for (const Stmt& stmt : statements) {
      if (const Flow flow = execute(stmt); flow != Flow::Next) return flow;
    }
    return Flow::Next;
  }

  Type format_of(const Stmt& stmt) const {
    if (stmt.format == Type::Real || settings_.intermediates == Intermediates::Exact) return Type::Real;
    return settings_.intermediates == Intermediates::Double ? Type::Double : stmt.format;
  }

  template <class Action>
  void checking_overflow(const Stmt& stmt, const Action& action) {
    try {
      action();
    } catch (const Overflow&) {
      evaluator_.fail(stmt.overflow);
    }
    if (stmt.overflow) history_.at_check(*stmt.overflow, Truth::True, state_);
  }

  bool holds(const Stmt& stmt) {
    bool result = false;
    evaluator_.begin_statement(stmt.format, format_of(stmt));
    checking_overflow(stmt,
                      [&] { result = evaluator_.test(stmt.condition, format_of(stmt)) == Truth::True; });
    return result;
  }

  std::span<Number> elements_of(const syntax::Target& target) {
    const std::span<Number> all = state_[target.symbol];
    return target.index ? all.subspan(evaluator_.index(*target.index, all.size(), target.check, &target), 1)
                        : all;
  }

  /// Fills places_ and pending_; nothing is stored until every value is known.
  void evaluate_values(const Stmt& stmt) {
    places_.clear();
    for (std::size_t k = 0; k < stmt.targets.size(); ++k) {
      const std::span<Number> elements = elements_of(stmt.targets[k]);
      const bool fills = stmt.values[k].dimensions.empty();
      if (pending_.size() < places_.size() + elements.size())
        pending_.resize(places_.size() + elements.size());
      const Type type = program_.symbols[stmt.targets[k].symbol].type;
      const Type format = stmt.values[k].integer ? Type::Real : evaluator_.format_for(type, format_of(stmt));
      Evaluator::Values values;
      for (std::size_t i = 0; i < elements.size(); ++i) {
        if (i == 0 || fills) {
          evaluator_.release();
          values = evaluator_.evaluate(stmt.values[k], format);
        }
        Number& value = pending_[places_.size()];
        value = values[fills ? 0 : i];
        calculator_.round(value, type);
        calculator_.require_accuracy(value, settings_.accuracy);
        if (stmt.overflow && settings_.gauge != nullptr) gauge_overflow(stmt, value, type);
        places_.push_back(&elements[i]);
      }
    }
  }

  void gauge_overflow(const Stmt& stmt, const Number& value, Type type) const {
    settings_.gauge->read(
        &stmt, std::abs(value.to_double()),
        type == Type::Float ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max());
  }

  void store() {
    calculator_.charge(2 * places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i) places_[i]->swap(pending_[i]);
  }

  void havoc(const Stmt& stmt) {
    places_.clear();
    for (const syntax::Target& target : stmt.targets) {
      for (Number& element : elements_of(target)) {
        if (pending_.size() == places_.size()) pending_.emplace_back();
        evaluator_.choose_any(pending_[places_.size()], stmt.site, program_.symbols[target.symbol]);
        places_.push_back(&element);
      }
    }
  }

  /// The whole set must exist, so a check in any of its values comes before the choice.
  void pick_from_set(const Stmt& stmt) {
    const auto [place, fresh] = checked_values_.try_emplace(&stmt);
    for (std::size_t k = 0; fresh && k < stmt.values.size(); ++k) {
      if (has_effects(stmt.values[k])) place->second.push_back(&stmt.values[k]);
    }
    for (const syntax::Expr* value : place->second) {
      evaluator_.evaluate(*value, Type::Real);
      evaluator_.release();
    }
    const syntax::Expr& picked = stmt.values[evaluator_.choose_branch(stmt.site, stmt.values.size())];
    std::ranges::copy(evaluator_.evaluate(picked, Type::Real), state_[stmt.symbol].begin());
  }

  /// False if the run has had its iterations.
  bool visit_head(const Stmt& stmt) {
    history_.move_to(stmt);
    if (history_.iterations() >= settings_.steps || !history_.wants_more()) return false;
    if (settings_.gauge != nullptr && !settings_.gauge->wants_more(history_.outcome())) return false;
    // An observer is likely to read all that is in scope.
    std::size_t scalars = 0;
    for (const syntax::SymbolId symbol : program_.loops[stmt.loop].scope) scalars += state_[symbol].size();
    calculator_.charge(3 + scalars / 4);
    history_.at_head(stmt.loop, state_);
    return true;
  }

  Flow repeat_while(const Stmt& stmt) {
    history_.at_entry(stmt.loop);
    while (visit_head(stmt)) {
      if (history_.iterations() > settings_.leave_loops_after) return Flow::Next;
      const Flow flow = holds(stmt) ? execute(stmt.body[0]) : Flow::Break;
      if (flow == Flow::Break) return Flow::Next;
      if (flow == Flow::Return) return flow;
      if (flow == Flow::Stop || execute(stmt.body[1]) == Flow::Stop) break;
    }
    return Flow::Stop;
  }

  Flow count(const Stmt& stmt) {
    const Number first = evaluator_.evaluate(stmt.values[0], Type::Real).front();
    std::optional<Number> last;
    if (stmt.values.size() > 1) last = evaluator_.evaluate(stmt.values[1], Type::Real).front();
    Number one;
    one.set(1.0);
    Number& index = state_[stmt.symbol].front();
    index = first;
    history_.at_entry(stmt.loop);
    while (visit_head(stmt)) {
      if (history_.iterations() > settings_.leave_loops_after) return Flow::Next;
      if (last) evaluator_.gauge(&stmt, index, *last);
      const Flow flow =
          last && calculator_.compare(index, *last).greater ? Flow::Break : execute(stmt.body[0]);
      if (flow == Flow::Break) return Flow::Next;
      if (flow == Flow::Return) return flow;
      if (flow == Flow::Stop) break;
      calculator_.add(index, index, one, false, Type::Int);
    }
    return Flow::Stop;
  }

  const syntax::Program& program_;
  const Settings& settings_;
  Calculator& calculator_;
  History& history_;
  State state_;
  Evaluator evaluator_;
  std::vector<Number*> places_;
  std::vector<Number> pending_;
  std::map<const Stmt*, std::vector<const syntax::Expr*>> checked_values_;  ///< Of each `pick` from a set.
};

/// False if there is no more to be had.
bool sharpen(Precision& precision, const Halt& halt, long limit) {
  if (halt.ending != Ending::Undecided) return false;
  const bool longer_fractions =
      !halt.only_inaccurate && precision.fraction_bits < static_cast<std::size_t>(limit);
  if (!longer_fractions && precision.interval_bits >= limit) return false;
  if (longer_fractions) precision.fraction_bits *= 8;
  if (precision.interval_bits < limit) precision.interval_bits = std::min(3 * precision.interval_bits, limit);
  return true;
}

}  // namespace

std::string element_name(const syntax::Symbol& symbol, std::size_t element) {
  return symbol.dimensions.empty() ? symbol.name : symbol.name + "[" + std::to_string(element) + "]";
}

Outcome execute(const syntax::Program& program, Choices& choices, Observer& observer,
                const Settings& settings) {
  Outcome outcome;
  History history(choices, observer, outcome);
  for (Precision precision{std::max(settings.precision, 64L), 192};; history.start_again()) {
    outcome.precision = precision.interval_bits;
    Calculator calculator(precision, outcome.work, settings.work);
    try {
      outcome.ending = Attempt(program, settings, calculator, history).run();
    } catch (const Halt& halt) {
      if (sharpen(precision, halt, settings.max_precision)) continue;
      outcome.ending = halt.ending;
    }
    outcome.bits_lost = calculator.bits_lost();
    return outcome;
  }
}

}  // namespace ellcone::run
