#include "cfg/coverage.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "certify/rounding.hpp"
#include "cfg/float_formats.hpp"
#include "cfg/integer_terms.hpp"
#include "witness/curves.hpp"

namespace ellcone::cfg {
namespace {

using Box = std::vector<Range>;
using LocationKind = Location::Kind;

struct Visit {
  const View* view = nullptr;
  Box values;                                                        ///< One for each variable of the view.
  std::vector<bool> covered = std::vector<bool>(values.size() + 1);  ///< The last is for the visit itself.
};

class Recorder : public run::Observer {
 public:
  Recorder(const syntax::Program& program, const Graph& graph) : program_(program), graph_(graph) {}

  void at_head(syntax::LoopId loop, const run::State& state) override {
    record(graph_.loops[loop], program_.loops[loop].scope, state);
  }
  void at_exit(const run::State& state) override { record(graph_.exit, program_.exit_scope, state); }
  void at_check(syntax::CheckId check, run::Truth holds, const run::State& /*state*/) override {
    due.insert(graph_.checks[check].reached);
    if (holds == run::Truth::False) due.insert(graph_.checks[check].failed);
  }

  std::vector<Visit> visits;
  std::set<LocationId> due;

 private:
  void record(const View& view, const std::vector<syntax::SymbolId>& scope, const run::State& state) {
    Box values;
    for (const syntax::SymbolId symbol : scope) {
      for (const run::Number& number : state[symbol]) values.push_back({number.low(), number.high()});
    }
    visits.push_back({&view, values});
  }

  const syntax::Program& program_;
  const Graph& graph_;
};

Range absolute(const Range& range) {
  const Rational zero;
  return {std::max({zero, range.low.value_or(0), Rational(-range.high.value_or(0))}), range.magnitude()};
}

Range square_root(const Range& range) {
  const Range natural = absolute(range);
  return {sqrt_down(natural.low.value_or(0), 40), natural.high ? Limit(sqrt_up(*natural.high, 40)) : Limit{}};
}

/// The range is too narrow to hold a whole period of the tangent.
Range rising_curve(Local::Kind kind, const Range& range) {
  const double low = to_double(range.low.value(), Rounding::Down);
  const double high = to_double(range.high.value(), Rounding::Up);
  const double least = witness::curve_point(kind, low).value;
  const double most = witness::curve_point(kind, high).value;
  if (!std::isfinite(most) || least > most || (kind == Local::Kind::Log && low <= 0)) return {};
  return {Rational(least - 1e-15 * std::abs(least) - 1e-300),
          Rational(most + 1e-15 * std::abs(most) + 1e-300)};
}

Range enclose(const Local& local, const Box& arguments) {
  Range result = Range::point(0);
  if (!std::ranges::all_of(arguments, &Range::bounded)) return {};
  const Range& a = arguments.front();
  const Range& b = arguments.back();
  if (is_integer_term(local.kind)) return integer_range(local, arguments);
  switch (local.kind) {
    case Local::Kind::Product:
      return a * b;
    case Local::Kind::Quotient:
      if (b.contains(Rational(0))) return {};
      return a *
             Range{Rational(1 / (b.middle() + b.half_width())), Rational(1 / (b.middle() - b.half_width()))};
    case Local::Kind::Modulo:
      if (b.middle() == 0) return {};
      return Range::point(Integer(a.middle().get_num() % b.middle().get_num()));
    case Local::Kind::Power:
      result = a;
      for (unsigned i = 1; i < local.exponent; ++i) result = result * a;
      return result;
    case Local::Kind::Sqrt:
      return square_root(a);
    case Local::Kind::Sin:
    case Local::Kind::Cos: {
      const double angle = std::clamp(to_double(a.middle()), -1e300, 1e300);
      const Rational value(local.kind == Local::Kind::Sin ? std::sin(angle) : std::cos(angle));
      const Rational slack = a.half_width() + abs(a.middle() - Rational(angle)) + Rational(1e-15);
      return {Rational(value - slack), Rational(value + slack)};
    }
    case Local::Kind::Tan:
    case Local::Kind::Atan:
    case Local::Kind::Exp:
    case Local::Kind::Log:
    case Local::Kind::Tanh:
      return rising_curve(local.kind, a);
    case Local::Kind::Max:
      return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case Local::Kind::Element:
      return hull(arguments[0], arguments[1]);
    case Local::Kind::Lookup:
      return local.range;
    case Local::Kind::Norm:
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        result = result + local.weights[i] * (absolute(arguments[i]) * absolute(arguments[i]));
      }
      return square_root(result);
    default:
      for (std::size_t i = 0; i < arguments.size(); ++i)
        result = result + local.weights[i] * absolute(arguments[i]);
      return hull(result, Rational(-1) * result);
  }
}

/// All that the certifier would conclude of the error, which tests its rules together with the graph.
Range error_by_order(const Local& error, const Box& arguments) {
  Range computed = certify::computed_range(error, arguments);
  for (const Summand& term : error.summands) computed = computed + Rational(-1) * arguments[term.argument];
  Range step = certify::step_range(error, arguments);
  for (const Summand& term : error.increments) step = step + Rational(-1) * arguments[term.argument];
  return meet(certify::error_range(error, arguments), meet(computed, step));
}

/// Explores every transition that the run's choices allow. At a head it goes on from the run's own state.
class Follower {
 public:
  Follower(const syntax::Program& program, const Graph& graph, Recorder& run, const run::Outcome& outcome)
      : graph_(graph), run_(run) {
    for (const run::ChoiceMade& choice : outcome.choices) script_[choice.site].push_back(choice.value);
    for (const syntax::Symbol& symbol : program.symbols) format_ = std::max(format_, symbol.type);
    for (std::size_t i = 0; i < graph.checks.size(); ++i) {
      may_outrun_.insert(graph.checks[i].reached);
      if (program.checks[i].kind == CheckKind::Overflow) may_outrun_.insert(graph.checks[i].failed);
    }
  }

  struct State {
    LocationId location = entry;
    std::size_t next_visit = 0;
    std::map<syntax::SiteId, std::size_t> used;
    Box values;
  };

  void follow(const State& state) {
    for (const Transition& transition : graph_.transitions) {
      if (transition.from != state.location) continue;
      if (std::optional<State> next = take(transition, state)) arrive(transition, *next);
    }
  }

 private:
  static Range value_of(const LinearForm& form, const Box& values, const Box& locals) {
    Range sum = Range::point(form.constant);
    for (const auto& [var, coefficient] : form.terms) {
      sum = sum + coefficient * (is_local(var) ? locals.at(var - first_local) : values.at(var));
    }
    return sum;
  }

  std::optional<State> take(const Transition& transition, const State& before) {
    State after = before;
    after.location = transition.to;
    Box locals;
    for (const Local& local : transition.locals) locals.push_back(local.range);
    for (const Choice& choice : transition.choices) {
      const std::size_t place = after.used[choice.site]++;
      if (place >= script_[choice.site].size()) {
        if (may_outrun_.contains(transition.to)) continue;
        return std::nullopt;
      }
      if (choice.value.is_constant()) continue;  // It may stand for an input that nothing reads.
      const auto& [var, coefficient] = choice.value.terms.front();
      const Rational value = (script_[choice.site][place] - choice.value.constant) / coefficient;
      Range chosen = Range::point(value);
      if (format_ > syntax::Type::Real && !transition.locals[var - first_local].integer) {
        chosen = {round_to(format_, value, Rounding::Down), round_to(format_, value, Rounding::Up)};
      }
      locals[var - first_local] = meet(locals[var - first_local], chosen);
    }
    for (std::size_t k = 0; k < locals.size(); ++k) {
      Box arguments;
      for (const LinearForm& form : transition.locals[k].arguments)
        arguments.push_back(value_of(form, before.values, locals));
      if (!arguments.empty()) locals[k] = meet(locals[k], enclose(transition.locals[k], arguments));
      if (transition.locals[k].kind == Local::Kind::Error)
        locals[k] = meet(locals[k], error_by_order(transition.locals[k], arguments));
      if (locals[k].empty()) return std::nullopt;
    }
    for (const Guard& guard : transition.guards) {
      const Limit low = value_of(guard.form, before.values, locals).low;
      if (low && (guard.strict ? *low >= 0 : *low > 0)) return std::nullopt;
    }
    for (const auto& [var, form] : transition.updates)
      after.values[var] = value_of(form, before.values, locals);
    return after;
  }

  void arrive(const Transition& transition, State& state) {
    const Location& location = graph_.locations[transition.to];
    run_.due.erase(transition.to);
    if (location.kind == LocationKind::Join) go_on(state);
    for (std::size_t i = state.next_visit; i < run_.visits.size(); ++i) {
      Visit& visit = run_.visits[i];
      if (std::ranges::count(visit.view->locations, transition.to) == 0) continue;
      const std::vector<Var>& variables = visit.view->variables;
      bool all_fit = true;
      for (std::size_t k = 0; k < variables.size(); ++k) {
        const bool fits = !meet(state.values[variables[k]], visit.values[k]).empty();
        all_fit = all_fit && fits;
        if (location.kind == LocationKind::Sample && fits && transition.updates.contains(variables[k]))
          visit.covered[k] = true;
      }
      if (location.kind == LocationKind::Sample) visit.covered.back() = true;
      if (location.kind == LocationKind::Sample || !all_fit) continue;
      visit.covered.assign(visit.covered.size(), true);
      for (std::size_t k = 0; k < variables.size(); ++k) state.values[variables[k]] = visit.values[k];
      state.next_visit = i + 1;
      go_on(state);
      return;
    }
  }

  void go_on(const State& state) {
    std::vector<Limit> ends;
    for (const Var var : graph_.locations[state.location].scope) {
      ends.insert(ends.end(), {state.values[var].low, state.values[var].high});
    }
    if (seen_.emplace(state.location, state.next_visit, state.used, ends).second) follow(state);
  }

  const Graph& graph_;
  Recorder& run_;
  run::Script script_;
  /// Transitions into these may list choices that the run never made: one transition into Reached stands for
  /// all paths with its guards, and an overflow stops a run in the middle of a statement.
  std::set<LocationId> may_outrun_;
  syntax::Type format_ = syntax::Type::Real;
  std::set<std::tuple<LocationId, std::size_t, std::map<syntax::SiteId, std::size_t>, std::vector<Limit>>>
      seen_;
};

}  // namespace

Coverage cover_run(const syntax::Program& program, const Graph& graph, run::Choices& choices,
                   run::Intermediates intermediates) {
  Recorder recorder(program, graph);
  const run::Outcome outcome =
      run::execute(program, choices, recorder,
                   {.steps = 25, .work = 1'000'000, .intermediates = intermediates, .max_precision = 512});
  Coverage coverage{recorder.visits.size() + recorder.due.size()};
  const Box stale(graph.variables.size(), Range::point(987'654'321));
  Follower(program, graph, recorder, outcome).follow({.values = stale});
  for (const LocationId missed : recorder.due) {
    coverage.gap = (graph.locations[missed].kind == LocationKind::Failed ? "the failure on line "
                                                                         : "the check on line ") +
                   std::to_string(graph.locations[missed].position.line);
  }
  for (std::size_t i = recorder.visits.size(); i-- > 0;) {
    if (std::ranges::count(recorder.visits[i].covered, false) > 0)
      coverage.gap = "visit " + std::to_string(i);
  }
  return coverage;
}

}  // namespace ellcone::cfg
