#include "witness/lasso.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "witness/replayer.hpp"

namespace ellcone::witness {
namespace {

/// Enough states to see that a cubic's fourth difference is zero.
constexpr std::size_t states_compared = 5;
constexpr std::size_t longest_warm_up = 2;

using Series = std::vector<Rational>;

/// A run of the graph in rationals. What depends on a term that is not affine has no value.
class ExactRun {
 public:
  explicit ExactRun(const cfg::Graph& graph) : graph_(graph), state_(graph.variables.size(), Rational(0)) {}

  const std::optional<Rational>& operator[](Var var) const { return state_[var]; }
  run::Script& script() { return script_; }

  /// Adds the value of each guard to `guards`. False unless they are all known to hold.
  bool follow(const Path& path, std::size_t first, std::size_t end, std::vector<Rational>& guards) {
    for (std::size_t k = first; k < end; ++k) {
      const cfg::Transition& transition = graph_.transitions[path.transition(k)];
      if (!choose(transition, path.tape(k))) return false;
      for (const cfg::Guard& guard : transition.guards) {
        const std::optional<Rational> excess = value_of(guard.form);
        if (!excess || *excess > 0 || (guard.strict && *excess == 0)) return false;
        guards.push_back(*excess);
      }
      std::vector<std::pair<Var, std::optional<Rational>>> after;
      for (const auto& [var, form] : transition.updates) after.emplace_back(var, value_of(form));
      for (auto& [var, value] : after) state_[var] = std::move(value);
    }
    return true;
  }

 private:
  std::optional<Rational> value_of(const LinearForm& form) const {
    Rational sum = form.constant;
    for (const auto& [var, coefficient] : form.terms) {
      const std::optional<Rational>& value =
          cfg::is_local(var) ? locals_[var - cfg::first_local] : state_[var];
      if (!value) return std::nullopt;
      sum += coefficient * *value;
    }
    return sum;
  }

  /// Only an input that the program chooses gets a value, since any other stands for something unknown.
  bool choose(const cfg::Transition& transition, std::span<const double> tape) {
    locals_.assign(transition.locals.size(), std::nullopt);
    for (const cfg::Choice& choice : transition.choices) {
      for (const Entry& term : choice.value.terms) {
        if (!cfg::is_local(term.index)) return false;
        const std::size_t index = term.index - cfg::first_local;
        const cfg::Local& local = transition.locals[index];
        if (local.kind != cfg::Local::Kind::Input || !std::isfinite(tape[index])) return false;
        locals_[index] = allowed_value({choice.site, local.range, local.integer}, tape[index]);
      }
      script_[choice.site].push_back(value_of(choice.value).value_or(0));
    }
    return true;
  }

  const cfg::Graph& graph_;
  std::vector<std::optional<Rational>> state_;
  std::vector<std::optional<Rational>> locals_;
  run::Script script_;
};

/// The variable, those that the cycle's guards read, and all that the cycle makes them depend on.
std::set<Var> slice_of(const cfg::Graph& graph, const Lasso& lasso, Var variable) {
  std::set<Var> slice{variable};
  const auto add = [&](const LinearForm& form) {
    for (const Entry& term : form.terms) {
      if (!cfg::is_local(term.index)) slice.insert(term.index);
    }
  };
  for (std::size_t size = 0; size != slice.size();) {
    size = slice.size();
    for (std::size_t k = lasso.stem; k < lasso.end; ++k) {
      const cfg::Transition& transition = graph.transitions[lasso.path.transition(k)];
      for (const cfg::Guard& guard : transition.guards) add(guard.form);
      for (const auto& [var, form] : transition.updates) {
        if (slice.contains(var)) add(form);
      }
    }
  }
  return slice;
}

/// Newton's forward differences at the start of the series, from the first order up.
Series differences(Series series) {
  Series leading;
  for (; series.size() > 1; series.pop_back()) {
    for (std::size_t k = 0; k + 1 < series.size(); ++k) series[k] = series[k + 1] - series[k];
    leading.push_back(series.front());
  }
  return leading;
}

/// Whether all are polynomials, or the steps of all grow by one factor of at least one. Either way, a form in
/// them whose leading differences all have one sign keeps it.
bool follow_one_law(const std::vector<Series>& all) {
  if (std::ranges::all_of(all, [](const Series& series) { return differences(series).back() == 0; }))
    return true;
  std::optional<Rational> factor;
  for (const Series& series : all) {
    const Rational first = series[1] - series[0];
    const Rational second = series[2] - series[1];
    if (!factor && first != 0) factor = second / first;
    if (second != factor.value_or(0) * first) return false;
  }
  return factor && *factor >= 1;
}

bool never_moves_towards(const Series& series, int sign) {
  return std::ranges::none_of(differences(series), [&](const Rational& step) { return sgn(step) == sign; });
}

/// The last few values of each column.
std::vector<Series> columns_of(const std::vector<std::vector<Rational>>& rows) {
  std::vector<Series> columns(rows.back().size());
  for (const std::vector<Rational>& row : std::span(rows).last(states_compared)) {
    for (std::size_t k = 0; k < row.size(); ++k) columns[k].push_back(row[k]);
  }
  return columns;
}

}  // namespace

std::optional<Escape> escape_along(const cfg::Graph& graph, const Lasso& lasso, Var variable) {
  ExactRun run(graph);
  if (std::vector<Rational> unused; !run.follow(lasso.path, 0, lasso.stem, unused)) return std::nullopt;
  const std::set<Var> slice = slice_of(graph, lasso, variable);
  std::vector<std::vector<Rational>> states;
  std::vector<std::vector<Rational>> guards;
  while (states.size() < states_compared + longest_warm_up) {
    std::vector<Rational>& state = states.emplace_back();
    for (const Var var : slice) {
      const std::optional<Rational>& value = run[var];
      if (!value) return std::nullopt;
      state.push_back(*value);
    }
    if (!run.follow(lasso.path, lasso.stem, lasso.end, guards.emplace_back())) return std::nullopt;
    if (states.size() < states_compared) continue;
    const std::vector<Series> series = columns_of(states);
    const Series& values = series[std::distance(slice.begin(), slice.find(variable))];
    const Series steps = differences(values);
    if (steps[0] == 0 || !never_moves_towards(values, -sgn(steps[0])) || !follow_one_law(series) ||
        !std::ranges::all_of(columns_of(guards),
                             [](const Series& guard) { return never_moves_towards(guard, 1); }))
      continue;
    return Escape{states.size() - states_compared, values, steps[1] != 0 || steps[2] != 0,
                  std::move(run.script())};
  }
  return std::nullopt;
}

}  // namespace ellcone::witness
