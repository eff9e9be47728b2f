#include "witness/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <stdexcept>

#include "run/trace.hpp"
#include "syntax/shape.hpp"

namespace ellcone::witness {
namespace {

constexpr double largest_double = std::numeric_limits<double>::max();
/// From here on, some integers have no double.
constexpr double whole_doubles_end = 0x1p53;

[[noreturn]] void contradiction(const std::string& what) {
  throw std::logic_error("a replayed run contradicts the analysis: " + what);
}

std::string line_of(Position position) {
  return "line " + std::to_string(position.line);
}

std::vector<Cell> cells_of(const syntax::Program& program, const std::vector<syntax::SymbolId>& scope,
                           std::vector<VariableBound>& bounds) {
  std::map<std::string, std::pair<syntax::SymbolId, std::size_t>> places;
  for (const syntax::SymbolId id : scope) {
    for (std::size_t i = 0; i < syntax::element_count(program.symbols[id].dimensions); ++i) {
      places[run::element_name(program.symbols[id], i)] = {id, i};
    }
  }
  std::vector<Cell> cells;
  for (VariableBound& bound : bounds) {
    const auto place = places.find(bound.name);
    if (place == places.end()) continue;
    Cell& cell = cells.emplace_back(Cell{place->second.first, place->second.second, &bound});
    cell.lowest.score = cell.highest.score = -std::numeric_limits<double>::infinity();
  }
  return cells;
}

/// Empty if the nearest double will do.
std::string decimal_of(const run::Number& value, const syntax::Symbol& symbol, Rounding rounding) {
  if (symbol.type == syntax::Type::Int) return value.low().get_str();
  return value.is_beyond_doubles() ? value.to_decimal(std::numeric_limits<double>::digits10, rounding) : "";
}

/// Orders two values that have the same nearest double, where a report would show the difference.
int finer_order(const run::Number& a, const run::Number& b) {
  const bool is_coarse =
      std::abs(a.to_double()) >= whole_doubles_end || a.is_beyond_doubles() || b.is_beyond_doubles();
  return is_coarse && a.exact() && b.exact() ? cmp(a.low(), b.low()) : 0;
}

void hold_to_bounds(const Cell& cell) {
  const VariableBound& bound = *cell.bound;
  const run::Number& lowest = cell.lowest.value;
  const run::Number& highest = cell.highest.value;
  bool leaves =
      (bound.low && lowest.to_double(Rounding::Up) <= *bound.low && lowest.high() < *bound.low) ||
      (bound.high && highest.to_double(Rounding::Down) >= *bound.high && highest.low() > *bound.high);
  if (bound.integer) {
    const DecimalEnds& ends = bound.decimals;
    leaves = leaves || (!ends.low.empty() && lowest.high() < Integer(ends.low, 10)) ||
             (!ends.high.empty() && highest.low() > Integer(ends.high, 10));
  }
  if (leaves) contradiction(bound.name + " leaves its proved range");
}

void write_reached(const Cell& cell, const syntax::Symbol& symbol) {
  VariableBound& bound = *cell.bound;
  const run::Number& lowest = cell.lowest.value;
  const run::Number& highest = cell.highest.value;
  bound.decimals.reached_low = decimal_of(lowest, symbol, Rounding::Up);
  bound.decimals.reached_high = decimal_of(highest, symbol, Rounding::Down);
  double low = lowest.to_double(Rounding::Up);
  double high = highest.to_double(Rounding::Down);
  // No double lies between the two. The nearest one may stand for 0.1, but not for 2^53 + 1 or 1e-400.
  if (low > high) {
    low = high = highest.to_double();
    if (symbol.type == syntax::Type::Int || !std::isnormal(low)) return;
  }
  const auto within_bounds = [&](double value) {
    return std::clamp(value, bound.low.value_or(-largest_double), bound.high.value_or(largest_double));
  };
  if (std::isfinite(lowest.to_double())) bound.reached_low = within_bounds(low);
  if (std::isfinite(highest.to_double())) bound.reached_high = within_bounds(high);
}

}  // namespace

Ledger::Ledger(const syntax::Program& program, FileReport& report) : program_(program), report_(report) {
  for (std::size_t loop = 0; loop < program.loops.size(); ++loop) {
    views_.push_back(cells_of(program, program.loops[loop].scope, report.loops.at(loop).bounds));
  }
  views_.push_back(cells_of(program, program.exit_scope, report.exit.bounds));
}

std::shared_ptr<const run::Outcome> Ledger::replay(run::Choices& choices, const run::Settings& settings,
                                                   const std::vector<bool>& counted, std::size_t visits) {
  const auto outcome = std::make_shared<run::Outcome>();
  now_ = {outcome, 0};
  counted_ = &counted;
  visits_ = 0;
  visits_wanted_ = visits;
  failing_states_.clear();
  *outcome = run::execute(program_, choices, *this, settings);
  for (const run::Failure& failure : outcome->failures) {
    CheckReport& check = report_.checks[failure.check];
    if (check.counterexample && check.counterexample->turns <= failure.iterations) continue;
    check.verdict = Verdict::Violated;
    check.reason.clear();
    check.hint.clear();
    check.counterexample = run::counterexample_of(program_, *outcome, failure);
    Counterexample& seen = failing_states_[failure.check];
    check.counterexample->state = std::move(seen.state);
    check.counterexample->decimal_state = std::move(seen.decimal_state);
  }
  return outcome;
}

void Ledger::close() {
  for (const std::vector<Cell>& view : views_) {
    for (const Cell& cell : view) {
      if (!cell.highest.moment.outcome) continue;
      hold_to_bounds(cell);
      write_reached(cell, program_.symbols[cell.symbol]);
    }
  }
}

void Ledger::note(std::vector<Cell>& view, const run::State& state) {
  for (Cell& cell : view) {
    const run::Number& value = state[cell.symbol][cell.element];
    const double nearest = std::clamp(value.to_double(), -largest_double, largest_double);
    const auto raise = [&](Cell::Extreme& extreme, int sign) {
      const double score = sign * nearest;
      if (score < extreme.score || (score == extreme.score && sign * finer_order(value, extreme.value) <= 0))
        return;
      extreme.score = score;
      extreme.value = value;
      extreme.moment = now_;
    };
    raise(cell.highest, 1);
    raise(cell.lowest, -1);
  }
}

void Ledger::at_head(syntax::LoopId loop, const run::State& state) {
  if (!report_.loops[loop].reachable)
    contradiction("it reaches the loop at " + line_of(program_.loops[loop].position));
  ++now_.iterations;
  if ((*counted_)[loop]) ++visits_;
  note(views_[loop], state);
}

void Ledger::at_exit(const run::State& state) {
  if (!report_.exit.reachable) contradiction("it reaches the end of the program");
  note(views_.back(), state);
}

void Ledger::at_check(syntax::CheckId check, run::Truth holds, const run::State& state) {
  const Verdict verdict = report_.checks.at(check).verdict;
  if (verdict == Verdict::Unreachable)
    contradiction("it reaches the check at " + line_of(program_.checks[check].position));
  if (holds != run::Truth::False || failing_states_.contains(check)) return;
  if (verdict == Verdict::Proved)
    contradiction("it fails the check at " + line_of(program_.checks[check].position));
  Counterexample& shown = failing_states_[check];
  std::optional<syntax::SymbolId> shown_whole;
  std::set<std::string> names;
  for (const auto& [symbol, element] : run::reads_of_check(program_, *failing_, check)) {
    if (symbol == shown_whole) continue;
    if (!element) shown_whole = symbol;
    const std::size_t end = std::min(element ? *element + 1 : state[symbol].size(), state[symbol].size());
    for (std::size_t i = element.value_or(0); i < end; ++i) {
      std::string name = run::element_name(program_.symbols[symbol], i);
      // Two calls may have one text, and a reference may stand for a variable with the name of a local.
      while (!names.insert(name).second) name += '\'';
      shown.state.emplace_back(name, state[symbol][i].to_double());
      std::string decimal = decimal_of(state[symbol][i], program_.symbols[symbol], Rounding::Nearest);
      if (!decimal.empty()) shown.decimal_state.emplace_back(name, std::move(decimal));
    }
  }
}

}  // namespace ellcone::witness
