// The hunt for runs that show a variable to grow without limit. The search proposes a cycle, an exact
// argument on the graph shows that it can go on for ever, and the interpreter replays its first few turns.
#include <algorithm>
#include <utility>

#include "run/trace.hpp"
#include "syntax/c_types.hpp"
#include "witness/hunt.hpp"
#include "witness/lasso.hpp"

namespace ellcone::witness {
namespace {

constexpr std::size_t most_variables_tried = 6;
constexpr std::size_t iterations_searched = 48;
constexpr std::size_t longest_cycle = 12;
constexpr int most_cycles_tried = 3;
constexpr double divergence_work = 1e6;
/// The exact run takes time in proportion to this.
constexpr std::size_t most_graph_variables = 64;

/// Makes the choices of a script, and notes a cell's value at each visit to its loop.
class Recorder : public run::Observer, public run::Choices {
 public:
  struct Visit {
    run::Number value;
    std::size_t choices = 0;  ///< How many had been made.
  };

  Recorder(run::Script script, std::size_t loop, const Cell& cell, std::size_t wanted)
      : script_(std::move(script)), loop_(loop), cell_(cell), wanted_(wanted) {}

  const std::vector<Visit>& visits() const { return visits_; }
  bool wants_more() const override { return visits_.size() < wanted_; }
  void at_head(syntax::LoopId loop, const run::State& state) override {
    if (loop == loop_) visits_.push_back({state[cell_.symbol][cell_.element], made_});
  }
  Rational choose(const run::Request& request) override {
    ++made_;
    return script_.choose(request);
  }

 private:
  run::ScriptedChoices script_;
  std::size_t loop_;
  const Cell& cell_;
  std::size_t wanted_;
  std::size_t made_ = 0;
  std::vector<Visit> visits_;
};

class DivergenceHunt {
 public:
  DivergenceHunt(const syntax::Program& program, const Hunt& hunt, std::size_t loop, const Cell& cell,
                 Var variable)
      : program_(program), hunt_(hunt), loop_(loop), cell_(cell), variable_(variable) {}

  std::optional<Divergence> towards(int sign) const {
    const std::vector<cfg::LocationId>& heads = hunt_.graph.loops[loop_].locations;
    hunt_.search.allow(hunt_.scaled(divergence_work));
    const Goal goal = Goal::extreme(hunt_.model, heads, variable_, sign);
    const Path path = hunt_.search.explore(goal, iterations_searched, 1, infinity).path;
    std::vector<std::size_t> visits;  // The moves made by each visit to the loop's head.
    for (std::size_t k = 0; k < path.size(); ++k) {
      if (std::ranges::count(heads, hunt_.model.transitions[path.transition(k)].to) > 0)
        visits.push_back(k + 1);
    }
    const auto are_alike = [&](std::size_t a, std::size_t b) {
      return is_same_stretch(path, visits[a], visits[b], visits[a + 1] - visits[a]);
    };
    int tried = 0;
    for (std::size_t period = 1; period <= longest_cycle && tried < most_cycles_tried; ++period) {
      std::size_t start = visits.size() / 3;
      bool recurs = start + 2 * period < visits.size();
      for (std::size_t k = start; recurs && k + period + 1 < visits.size() && k < start + longest_cycle; ++k)
        recurs = are_alike(k, k + period);
      if (!recurs) continue;
      ++tried;
      while (start > 0 && are_alike(start - 1, start - 1 + period)) --start;
      std::optional<Escape> escape =
          escape_along(hunt_.graph, {path, visits[start], visits[start + period]}, variable_);
      if (escape) return replayed(*escape, start + escape->warm_up * period, period);
    }
    return std::nullopt;
  }

 private:
  bool is_same_stretch(const Path& path, std::size_t first, std::size_t second, std::size_t length) const {
    for (std::size_t k = 0; k < length; ++k) {
      if (second + k >= path.size() || path.transition(first + k) != path.transition(second + k))
        return false;
      for (const std::uint32_t input : hunt_.model.transitions[path.transition(first + k)].inputs) {
        if (path.tape(first + k)[input] != path.tape(second + k)[input]) return false;
      }
    }
    return true;
  }

  std::optional<Divergence> replayed(const Escape& escape, std::size_t start, std::size_t period) const {
    Recorder recorder(escape.script, loop_, cell_, start + period * (escape.values.size() - 1) + 1);
    const run::Outcome outcome = run::execute(
        program_, recorder, recorder,
        {.steps = std::numeric_limits<std::size_t>::max(), .work = hunt_.scaled(divergence_work)});
    if (recorder.wants_more()) return std::nullopt;
    const std::vector<Recorder::Visit>& visits = recorder.visits();
    for (std::size_t k = 0; k < escape.values.size(); ++k) {
      const run::Number& seen = visits[start + k * period].value;
      if (escape.values[k] < seen.low() || escape.values[k] > seen.high()) return std::nullopt;
    }
    const std::size_t lead_in = visits[start].choices;
    return Divergence{
        to_text(Rational(escape.values[1] - escape.values[0])),
        escape.accelerates,
        start,
        period,
        run::choices_between(program_, outcome.choices, 0, lead_in),
        run::choices_between(program_, outcome.choices, lead_in, visits[start + period].choices)};
  }

  const syntax::Program& program_;
  const Hunt& hunt_;
  std::size_t loop_;
  const Cell& cell_;
  Var variable_;
};

bool is_open_check(const CheckReport& check) {
  return check.verdict == Verdict::Unknown || check.verdict == Verdict::Violated;
}

/// The graph is exact only without rounding and without cuts, and a failed safety check would end the run.
bool cycles_are_exact(const syntax::Program& program, const cfg::Graph& graph, const FileReport& report) {
  return graph.notes.empty() &&
         std::ranges::none_of(
             program.symbols,
             [](const syntax::Symbol& symbol) { return syntax::is_floating(symbol.type); }) &&
         std::ranges::none_of(report.checks, [](const CheckReport& check) {
           return check.kind != CheckKind::Assertion && is_open_check(check);
         });
}

/// A reason that begins with "no" speaks of a bound that was not found, and now there is known to be none.
void correct_reasons(VariableBound& bound, std::vector<CheckReport>& checks) {
  if (!bound.reason.starts_with("no ")) return;
  const std::string prefix = "no bound is known for " + bound.name + ": ";
  const std::string old = std::exchange(bound.reason, "a run takes it beyond every limit");
  bound.hint = "limit the iterations of the loop, or clamp " + bound.name;
  for (CheckReport& check : checks) {
    if (check.reason != prefix + old) continue;
    check.reason = prefix + bound.reason;
    check.hint = bound.hint;
  }
}

}  // namespace

void show_divergence(const syntax::Program& program, const Hunt& hunt, FileReport& report) {
  if (hunt.model.variables > most_graph_variables || !cycles_are_exact(program, hunt.graph, report)) return;
  // Growth within a formula is what the author of proved assertions expects.
  const bool is_expected = !report.checks.empty() && std::ranges::none_of(report.checks, is_open_check);
  std::size_t tried = 0;
  for (std::size_t loop = 0; loop < report.loops.size(); ++loop) {
    if (report.loops[loop].unrolled || !report.loops[loop].reachable) continue;
    std::optional<syntax::SymbolId> shown;  // One element stands for its vector.
    for (const Cell& cell : hunt.ledger.views()[loop]) {
      VariableBound& bound = *cell.bound;
      const bool is_count = bound.name == report.loops[loop].counter ||
                            (!bound.low_formula.empty() && bound.low_formula == bound.high_formula);
      if ((bound.low && bound.high) || bound.unchanged || is_count || (is_expected && bound.reason.empty()))
        continue;
      const std::optional<Var> variable = variable_of(hunt.graph, hunt.graph.loops[loop], cell);
      if (!variable || cell.symbol == shown) continue;
      if (tried++ == most_variables_tried || hunt.out_of_time()) return;
      const DivergenceHunt search(program, hunt, loop, cell, *variable);
      if (!bound.high) bound.divergence = search.towards(1);
      if (!bound.low && !bound.divergence) bound.divergence = search.towards(-1);
      if (!bound.divergence) continue;
      shown = cell.symbol;
      correct_reasons(bound, report.checks);
    }
  }
}

}  // namespace ellcone::witness
