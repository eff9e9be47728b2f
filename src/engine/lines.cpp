#include "engine/lines.hpp"

#include <algorithm>

#include "engine/linear/prover.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

bool is_one_term(const LinearForm& form) {
  return form.terms.size() == 1 && form.constant == 0 && abs(form.terms.front().value) == 1;
}

/// The variable that the loop copies into this one, if it does nothing else to it.
std::optional<Var> copied_from(const Store& store, const Region& loop, Var var) {
  std::optional<Var> source;
  for (const TransitionId id : loop.inside) {
    const LinearForm* update = store.transition(id).update(var);
    if (update == nullptr || !store.is_live(id)) continue;
    if (!is_one_term(*update) || update->terms.front().value < 0) return std::nullopt;
    const Var read = update->terms.front().index;
    if (cfg::is_local(read) || source.value_or(read) != read) return std::nullopt;
    source = read;
  }
  return source;
}

/// Each is a variable with all that are copied from it, directly or not.
void add_shift_registers(const Store& store, const Region& loop, const Pack& pack,
                         std::vector<DelayLine>& lines) {
  std::map<Var, std::vector<Var>> copies;
  std::vector<Var> heads;
  for (const Var var : pack.variables) {
    const std::optional<Var> source = copied_from(store, loop, var);
    (source ? copies[*source] : heads).push_back(var);
  }
  for (const Var head : heads) {
    std::vector<Var> variables{head};
    for (std::size_t next = 0; next < variables.size(); ++next)
      std::ranges::copy(copies[variables[next]], std::back_inserter(variables));
    std::ranges::sort(variables);
    if (variables.size() >= tuning::shortest_delay_line) lines.push_back({std::move(variables)});
  }
}

void add_carriers(const Store& store, const Region& loop, DelayLine& line) {
  using Kind = cfg::Local::Kind;
  for (const TransitionId id : loop.inside) {
    const std::vector<cfg::Local>& locals = store.graph().transitions[id].locals;
    for (std::uint32_t index = 0; index < locals.size() && store.is_live(id); ++index) {
      const cfg::Local& local = locals[index];
      if (local.kind == Kind::Element && line.sign_of(id, local.arguments[0]) == 1 &&
          line.sign_of(id, local.arguments[1]) == 1)
        line.carriers[id][index] = 1;
      if (local.kind != Kind::Max || line.sign_of(id, local.arguments[0]) == 0) continue;
      // The program itself may take the maximum of an element that it has read.
      const Var first = local.arguments[0].terms.front().index;
      if (!cfg::is_local(first) || locals[first - cfg::first_local].kind == Kind::Max)
        line.carriers[id][index] = line.sign_of(id, local.arguments[0]);
    }
  }
}

/// Without a way in, nothing is known.
Range range_on_entry(const Store& store, const Region& loop, const std::vector<Var>& variables) {
  std::optional<Range> range;
  for (const TransitionId id : loop.entering) {
    Prover prover(store, id);
    for (const Var var : variables) {
      if (!store.is_live(id) || !store.at(store.transition(id).to).has_in_scope(var)) continue;
      const Range found = prover.range(store.transition(id).after(LinearForm::variable(var))).range;
      range = range ? hull(*range, found) : found;
    }
  }
  return range.value_or(Range{});
}

}  // namespace

Rational DelayLine::sign_of(TransitionId id, const LinearForm& form) const {
  if (!is_one_term(form)) return 0;
  const auto& [var, coefficient] = form.terms.front();
  if (!cfg::is_local(var)) return std::ranges::binary_search(variables, var) ? coefficient : 0;
  const auto own = carriers.find(id);
  if (own == carriers.end() || !own->second.contains(var - cfg::first_local)) return 0;
  return coefficient * own->second.at(var - cfg::first_local);
}

std::vector<DelayLine> delay_lines_of(const Store& store, const Region& loop) {
  const std::set<Var> changed = changed_by(store, loop.inside);
  std::vector<DelayLine> lines;
  if (changed.size() >= tuning::shortest_delay_line) {
    for (const Pack& pack : packs_of(store, loop)) {
      if (pack.variables.size() >= tuning::shortest_delay_line) add_shift_registers(store, loop, pack, lines);
    }
  }
  std::map<std::uint32_t, std::vector<Var>> arrays;
  for (const Var var : changed) {
    if (var >= store.graph().variables.size()) break;
    if (const std::optional<std::uint32_t> array = store.graph().variables[var].summary_of)
      arrays[*array].push_back(var);
  }
  for (auto& [array, variables] : arrays)
    add_carriers(store, loop, lines.emplace_back(DelayLine{std::move(variables)}));
  for (DelayLine& line : lines) line.on_entry = range_on_entry(store, loop, line.variables);
  return lines;
}

}  // namespace ellcone::engine
