#include "witness/ledger.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "run/trace.hpp"
#include "syntax/shape.hpp"

namespace ellcone::witness {
namespace {

constexpr double largest_double = std::numeric_limits<double>::max();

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

void write_reached(const Cell& cell) {
  VariableBound& bound = *cell.bound;
  const run::Number& lowest = cell.lowest.value;
  const run::Number& highest = cell.highest.value;
  double low = lowest.to_double(Rounding::Up);
  double high = highest.to_double(Rounding::Down);
  if ((bound.low && low <= *bound.low && lowest.high() < *bound.low) ||
      (bound.high && high >= *bound.high && highest.low() > *bound.high)) {
    contradiction(bound.name + " leaves its proved range");
  }
  // No double lies between the two.
  if (low > high) low = high = highest.to_double();
  bound.reached_low =
      std::clamp(low, bound.low.value_or(-largest_double), bound.high.value_or(largest_double));
  bound.reached_high =
      std::clamp(high, bound.low.value_or(-largest_double), bound.high.value_or(largest_double));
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
    if (check.counterexample && check.counterexample->turns <= failure.turns) continue;
    check.verdict = Verdict::Violated;
    check.reason.clear();
    check.hint.clear();
    check.counterexample = run::counterexample_of(program_, *outcome, failure);
    check.counterexample->state = std::move(failing_states_[failure.check]);
  }
  return outcome;
}

void Ledger::close() {
  for (const std::vector<Cell>& view : views_) {
    for (const Cell& cell : view) {
      if (cell.highest.moment.outcome) write_reached(cell);
    }
  }
}

void Ledger::note(std::vector<Cell>& view, const run::State& state) {
  for (Cell& cell : view) {
    const run::Number& value = state[cell.symbol][cell.element];
    const double nearest = std::clamp(value.to_double(), -largest_double, largest_double);
    const auto raise = [&](Cell::Extreme& extreme, double score) {
      if (score <= extreme.score) return;
      extreme.score = score;
      extreme.value = value;
      extreme.moment = now_;
    };
    raise(cell.highest, nearest);
    raise(cell.lowest, -nearest);
  }
}

void Ledger::at_head(syntax::LoopId loop, const run::State& state) {
  if (!report_.loops[loop].reachable)
    contradiction("it reaches the loop at " + line_of(program_.loops[loop].position));
  ++now_.turns;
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
  if (reads_.empty()) reads_ = run::reads_of_checks(program_);
  auto& shown = failing_states_[check];
  std::optional<syntax::SymbolId> shown_whole;
  for (const auto& [symbol, element] : reads_[check]) {
    if (symbol == shown_whole) continue;
    if (!element) shown_whole = symbol;
    const std::size_t end = std::min(element ? *element + 1 : state[symbol].size(), state[symbol].size());
    for (std::size_t i = element.value_or(0); i < end; ++i) {
      shown.emplace_back(run::element_name(program_.symbols[symbol], i),
                         std::clamp(state[symbol][i].to_double(), -largest_double, largest_double));
    }
  }
}

}  // namespace ellcone::witness
