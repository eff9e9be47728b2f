#include "cfg/writer.hpp"

#include <algorithm>

#include "cfg/whole_floats.hpp"

namespace ellcone::cfg {
namespace {

using LocationKind = Location::Kind;

/// A value for an input that nothing reads.
Rational nearest_to_zero(const Range& range) {
  if (range.low && *range.low > 0) return *range.low;
  if (range.high && *range.high < 0) return *range.high;
  return 0;
}

/// An enclosure is closed, but a check that reads both a number and its floor may turn on their difference
/// being less than one. The check's own guards stay last.
void add_strict_fractions(Transition& transition) {
  std::vector<Guard> strict;
  for (Var k = 0; k < transition.locals.size(); ++k) {
    const Local& local = transition.locals[k];
    if (local.kind != Local::Kind::Floor || !local.weights.empty()) continue;
    const LinearForm& number = local.arguments.front();
    const auto reads_it = [&](const LinearForm& form) { return form.terms[number.terms.front().index] != 0; };
    const auto is_reader = [&](const Local& each) { return std::ranges::any_of(each.arguments, reads_it); };
    if (std::ranges::any_of(transition.guards, reads_it, &Guard::form) ||
        std::ranges::count_if(transition.locals, is_reader) > 1)
      strict.push_back({number - LinearForm::variable(first_local + k) - LinearForm::number(1), true});
  }
  transition.guards.insert(transition.guards.begin(), strict.begin(), strict.end());
}

}  // namespace

Writer::Writer(const syntax::Program& source, RoundingModel model, const IndexPlan& index_plan)
    : program(source), rounding(model), plan(index_plan), layout(source, plan, graph_.variables) {
  if (rounding != RoundingModel::Format1) {
    for (const syntax::SymbolId symbol : whole_floats(program)) {
      Variable& variable = graph_.variables[layout[symbol].first];
      variable.integer = variable.whole_float = true;
    }
  }
  add_location({.kind = LocationKind::Entry, .position = {1, 1}, .scope = layout.live_variables(1)});
  for (const syntax::Check& check : program.checks) {
    const LocationId reached = add_location({.kind = LocationKind::Reached, .position = check.position});
    graph_.checks.push_back(
        {reached, add_location({.kind = LocationKind::Failed, .position = check.position})});
  }
  for (const syntax::Loop& loop : program.loops) {
    budget.position = loop.position;
    graph_.loops.push_back({{}, reported(loop.scope)});
    budget.spend(graph_.loops.back().variables.size() / 32);
  }
  graph_.exit.variables = reported(program.exit_scope);
}

std::vector<Var> Writer::reported(const std::vector<syntax::SymbolId>& scope) const {
  std::vector<Var> variables = layout.variables_of(scope);
  std::erase_if(variables, [&](Var var) { return graph_.variables[var].auxiliary; });
  return variables;
}

Graph Writer::finish(const Paths& paths) {
  const LocationId exit =
      add_location({.kind = LocationKind::Exit, .scope = layout.live_variables(layout.end())});
  if (!paths.empty()) graph_.exit.locations.push_back(exit);
  for (const Path& path : paths) arrive(path, exit);
  std::ranges::stable_sort(graph_.transitions, {}, &Transition::from);
  graph_.notes = budget.notes;
  return std::move(graph_);
}

Writer::Mark Writer::mark() const {
  return {graph_.variables.size(), graph_.locations.size(), graph_.transitions.size(),
          budget.notes.size(),     location_loops_.size(),  reached_in_order_.size()};
}

void Writer::undo(const Mark& mark) {
  for (; graph_.variables.size() > mark.variables; graph_.variables.pop_back(), auxiliaries_.pop_back()) {
    auxiliary_numbers_.erase(auxiliaries_.back());
  }
  for (; location_loops_.size() > mark.loop_locations; location_loops_.pop_back())
    graph_.loops[location_loops_.back()].locations.pop_back();
  for (; reached_in_order_.size() > mark.reached; reached_in_order_.pop_back()) {
    reached_.erase(reached_in_order_.back());
  }
  graph_.locations.resize(mark.locations);
  graph_.transitions.resize(mark.transitions);
  budget.notes.resize(mark.notes);
}

Var Writer::auxiliary(syntax::LoopId loop, Auxiliary kind) {
  const auto [found, is_new] = auxiliary_numbers_.try_emplace({loop, kind}, graph_.variables.size());
  if (is_new) {
    const Position position = program.loops[loop].position;
    std::string name = (kind == Auxiliary::Iterations ? "turns@" : "limit@") + std::to_string(position.line);
    if (loop > 0 && program.loops[loop - 1].position.line == position.line) {
      name += ":" + std::to_string(position.column);
    }
    graph_.variables.push_back({name, true, true});
    auxiliaries_.emplace_back(loop, kind);
  }
  return found->second;
}

LocationId Writer::add_location(Location location, std::optional<syntax::LoopId> loop) {
  budget.spend(4 + location.scope.size() / 8 + location.counters.size());
  const auto id = static_cast<LocationId>(graph_.locations.size());
  graph_.locations.push_back(std::move(location));
  if (loop) {
    graph_.loops[*loop].locations.push_back(id);
    location_loops_.push_back(*loop);
  }
  return id;
}

void Writer::write(Path& path, Var var, LinearForm value) {
  budget.spend(value);
  budget.spend(4);
  std::size_t bits = bit_size(value.constant);
  std::size_t local_count = 0;
  for (const Entry& term : value.terms) {
    bits = std::max(bits, bit_size(term.value));
    // An error brings a list of arguments with it.
    if (is_local(term.index)) local_count += locals.is(term.index, Local::Kind::Error) ? 3 : 1;
  }
  path.heavy |= bits > budget.scaled(limits::form_bits) || local_count > budget.scaled(limits::form_locals) ||
                value.terms.size() > limits::form_terms ||
                locals.depth(value) > budget.scaled(limits::local_depth);
  path.written[var] = std::make_shared<const LinearForm>(std::move(value));
  log_write(path, var);
}

void Writer::log_write(Path& path, Var var) {
  writes_.push_back({path.last_write, var});
  path.last_write = static_cast<std::uint32_t>(writes_.size() - 1);
}

void Writer::arrive(const Path& path, LocationId to) {
  std::map<Var, LinearForm> updates;
  for (const auto& [var, form] : path.written) {
    if (std::ranges::binary_search(graph_.locations[to].scope, var) && *form != LinearForm::variable(var)) {
      updates.emplace_hint(updates.end(), var, *form);
    }
  }
  add_transition(path.from, path.trail, to, std::move(updates));
}

/// Those that the path has written since its last visit to the loop's head.
void Writer::add_unsampled(const Path& path, syntax::LoopId loop, std::set<Var>& variables) {
  const std::uint32_t visit = path.sampled.at(loop);
  for (std::uint32_t at = path.last_write; at != visit; at = writes_[at].parent) {
    budget.spend(1);
    variables.insert(writes_[at].var);
  }
}

Path Writer::resume(const Paths& ended, LocationId join, const std::vector<syntax::LoopId>& unrolled) {
  Path path{join, std::make_shared<Constants>(common_constants(ended, graph_.locations[join].scope))};
  for (const syntax::LoopId loop : unrolled) {
    if (!std::ranges::all_of(ended, [&](const Path& one) { return one.sampled.contains(loop); })) continue;
    std::set<Var> changed;
    for (const Path& one : ended) add_unsampled(one, loop, changed);
    path.sampled[loop] = path.last_write;
    for (const Var var : changed) log_write(path, var);
  }
  return path;
}

LocationId Writer::sample_location(syntax::LoopId loop) {
  const View& view = graph_.loops[loop];
  for (const LocationId location : view.locations) {
    if (graph_.locations[location].kind == LocationKind::Sample) return location;
  }
  Location location{
      .kind = LocationKind::Sample, .position = program.loops[loop].position, .scope = view.variables};
  std::ranges::sort(location.scope);
  return add_location(std::move(location), loop);
}

void Writer::sample(Path& path, syntax::LoopId loop) {
  const LocationId to = sample_location(loop);
  const std::vector<Var>& scope = graph_.locations[to].scope;
  const bool is_first = !path.sampled.contains(loop);
  std::set<Var> changed;
  if (is_first) {
    changed.insert(scope.begin(), scope.end());
  } else {
    add_unsampled(path, loop, changed);
  }
  path.sampled[loop] = path.last_write;
  std::map<Var, LinearForm> updates;
  for (const Var var : changed) {
    if (std::ranges::binary_search(scope, var)) updates.emplace_hint(updates.end(), var, path.value(var));
  }
  if (is_first || !updates.empty()) add_transition(path.from, path.trail, to, std::move(updates));
}

void Writer::reach(LocationId from, Trail trail, syntax::CheckId check) {
  const Visit visit{check, from, trail.guards};
  if (!reached_.insert(visit).second) return;
  reached_in_order_.push_back(visit);
  add_transition(from, trail, graph_.checks[check].reached, {});
}

void Writer::fail(LocationId from, Trail trail, syntax::CheckId check) {
  add_transition(from, trail, graph_.checks[check].failed, {});
  add_strict_fractions(graph_.transitions.back());
}

void Writer::add_transition(LocationId from, Trail trail, LocationId to, std::map<Var, LinearForm> updates) {
  budget.spend(8);
  budget.check(graph_.transitions.size() + 1, limits::transitions, "transitions in its graph",
               "use fewer or smaller picks");
  Transition transition{
      .from = from, .to = to, .guards = trails.guards(trail), .updates = std::move(updates)};
  // A long path has many side transitions, and each would repeat its choices. They only guide the search for
  // runs.
  const std::size_t choice_count = trails.last_choice(trail).count;
  const LocationKind kind = graph_.locations[to].kind;
  const bool is_long_side_transition = kind >= LocationKind::Sample && choice_count > limits::live_paths;
  if (is_long_side_transition) side_choices_[kind] += choice_count;
  if (!is_long_side_transition || side_choices_[kind] <= limits::side_choices)
    transition.choices = trails.choices(trail);
  budget.spend(2 * (transition.choices.size() + transition.updates.size()));
  attach_locals(transition);
  graph_.transitions.push_back(std::move(transition));
}

/// Copies in the locals that the guards and updates depend on, and numbers them from `first_local`.
void Writer::attach_locals(Transition& transition) {
  std::map<Var, Var> numbers;
  const auto collect = [&](const LinearForm& form) {
    budget.spend(form);
    for (const Entry& term : form.terms) {
      if (is_local(term.index)) numbers.try_emplace(term.index);
    }
  };
  for (const Guard& guard : transition.guards) collect(guard.form);
  for (const auto& update : transition.updates) collect(update.second);
  // Arguments have lower numbers, so a walk downwards meets all that it adds.
  for (auto at = numbers.end(); at != numbers.begin();) {
    for (const LinearForm& argument : locals[(--at)->first].arguments) collect(argument);
  }
  budget.spend(4 * numbers.size());
  transition.locals.reserve(numbers.size());
  for (auto& [var, number] : numbers) {
    number = first_local + static_cast<Var>(transition.locals.size());
    transition.locals.push_back(locals[var]);
  }

  const auto renumber = [&](LinearForm& form) {
    if (form.is_constant() || !is_local(form.terms.back().index)) return;
    std::vector<Entry> terms;
    terms.reserve(form.terms.size());
    for (const auto& [var, coefficient] : form.terms) {
      if (!is_local(var)) {
        terms.push_back({var, coefficient});
      } else if (const auto found = numbers.find(var); found != numbers.end()) {
        terms.push_back({found->second, coefficient});
      } else {  // Only in a choice.
        form.constant += coefficient * nearest_to_zero(locals[var].range);
      }
    }
    form.terms = SparseVector(std::move(terms));
  };
  for (Local& local : transition.locals) std::ranges::for_each(local.arguments, renumber);
  for (Guard& guard : transition.guards) renumber(guard.form);
  for (auto& update : transition.updates) renumber(update.second);
  for (Choice& choice : transition.choices) renumber(choice.value);
}

}  // namespace ellcone::cfg
