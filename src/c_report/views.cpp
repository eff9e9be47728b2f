#include "c_report/views.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace ellcone::c_report {
namespace {

Names names_among(const SourceMap& map, const std::vector<VariableBound>& bounds) {
  std::vector<std::string> visible;
  visible.reserve(bounds.size());
  for (const VariableBound& bound : bounds) visible.push_back(bound.name);
  return {map, visible};
}

// Each `put_in_c` works in place, and is false if the thing mentions a variable of the translator's own.

bool put_in_c(std::string& formula, const Names& names) {
  const std::optional<std::string> renamed = names.formula(formula);
  formula = renamed.value_or("");
  return renamed.has_value();
}

bool put_in_c(ConeReport& cone, const Names& names) {
  return put_in_c(cone.formula, names) &&
         std::ranges::all_of(cone.variables, [&](std::string& name) { return put_in_c(name, names); }) &&
         std::ranges::all_of(cone.counters, [&](ConeCounter& each) { return put_in_c(each.name, names); });
}

bool put_in_c(Boundary::Form& form, const Names& names) {
  return std::ranges::all_of(form.terms, [&](auto& term) { return put_in_c(term.first, names); });
}

template <typename Item>
std::vector<Item> those_in_c(std::vector<Item> items, const Names& names) {
  std::vector<Item> kept;
  for (Item& item : items) {
    if (put_in_c(item, names)) kept.push_back(std::move(item));
  }
  return kept;
}

std::vector<SampleRun> samples_of(const LoopReport& loop, const Names& names) {
  std::vector<bool> is_kept;
  is_kept.reserve(loop.bounds.size());
  for (const VariableBound& bound : loop.bounds) is_kept.push_back(names.of(bound.name).has_value());
  std::vector<SampleRun> runs = loop.runs;
  for (SampleRun& run : runs) {
    if (const std::size_t name = run.label.rfind(' ') + 1; run.extreme)
      run.label = run.label.substr(0, name) + names.of(run.label.substr(name)).value_or("intermediate value");
    for (std::vector<double>& state : run.states) {
      std::size_t size = 0;
      for (std::size_t i = 0; i < state.size(); ++i) {
        if (is_kept.at(i)) state[size++] = state[i];
      }
      state.resize(size);
    }
    for (auto& [name, levels] : run.outer_counters) put_in_c(name, names);
    std::erase_if(run.outer_counters, [](const auto& counter) { return counter.first.empty(); });
  }
  return runs;
}

bool starts_with_loop_keyword(const std::string& text) {
  return text.starts_with("for (") || text.starts_with("while (") || text == "do" || text.starts_with("do ");
}

}  // namespace

Views::Views(const SourceMap& map, const FileReport& translated, Runs& runs)
    : map_(map),
      translated_(translated),
      runs_(runs),
      runs_are_real_(std::ranges::none_of(map.translation().lines, [](const c::LineOrigin& line) {
        return line.input && line.input->kind == c::InputOrigin::Kind::Unknown;
      })) {
  const auto place_of = [&](const LoopReport& loop) {
    const c::Origin origin = map.origin(loop.position.line);
    return std::tuple(origin.file, origin.position.line, origin.position.column);
  };
  std::set<std::tuple<std::size_t, int, int>> shown;
  for (const LoopReport& loop : translated.loops) {
    if (loop.reachable) shown.insert(place_of(loop));
  }
  for (const LoopReport& loop : translated.loops) {
    // A macro may hide a loop's keyword, but only one that is not unrolled has more to say than its body.
    const bool is_of_c = (loop.reachable && !loop.unrolled) ||
                         starts_with_loop_keyword(map.text(map.origin(loop.position.line)));
    // "Never reached" must be true of every copy, and is said once.
    if (is_of_c && (loop.reachable || shown.insert(place_of(loop)).second))
      places_.emplace(names_.size(), places_.size());
    names_.push_back(names_among(map, loop.bounds));
  }
}

std::vector<VariableBound> Views::bounds(const std::vector<VariableBound>& all, const Names& names) const {
  std::vector<VariableBound> kept;
  for (VariableBound bound : all) {
    if (!put_in_c(bound.name, names)) continue;
    put_in_c(bound.low_formula, names);
    put_in_c(bound.high_formula, names);
    bound.reason = names.prose(bound.reason);
    bound.hint = names.prose(bound.hint);
    if (bound.divergence) bound.divergence = runs_.divergence(*bound.divergence);
    if (!runs_are_real_) {
      bound.reached_low = bound.reached_high = std::nullopt;
      bound.decimals = {bound.decimals.low, bound.decimals.high};
    }
    kept.push_back(std::move(bound));
  }
  return kept;
}

std::vector<ModeReport> Views::modes(const std::vector<ModeReport>& all, const Names& names) const {
  std::vector<ModeReport> kept;
  for (ModeReport mode : all) {
    if (!put_in_c(mode.condition, names)) continue;
    for (ModeRange& range : mode.when) put_in_c(range.name, names);
    mode.bounds = bounds(mode.bounds, names);
    mode.cones = those_in_c(std::move(mode.cones), names);
    if (!mode.bounds.empty() || !mode.cones.empty()) kept.push_back(std::move(mode));
  }
  return kept;
}

LoopReport Views::loop(std::size_t index) const {
  const LoopReport& loop = translated_.loops[index];
  const Names& names = names_[index];
  const c::Origin origin = map_.origin(loop.position.line);
  return {.position = origin.position,
          .text = map_.text(origin),
          .reachable = loop.reachable,
          .unrolled = loop.unrolled,
          .counter = names.formula(loop.counter).value_or(""),
          .cones = those_in_c(loop.cones, names),
          .relations = those_in_c(loop.relations, names),
          .bounds = bounds(loop.bounds, names),
          .runs = runs_are_real_ ? samples_of(loop, names) : std::vector<SampleRun>{},
          .modes = modes(loop.modes, names),
          .file = map_.file(origin)};
}

std::vector<LoopReport> Views::loops() const {
  std::vector<LoopReport> all;
  all.reserve(places_.size());
  for (const auto& [index, place] : places_) all.push_back(loop(index));
  return all;
}

ExitReport Views::exit() const {
  const ExitReport& exit = translated_.exit;
  return {exit.reachable, bounds(exit.bounds, names_among(map_, exit.bounds))};
}

std::vector<TraceStep> Views::trace() const {
  std::vector<TraceStep> steps;
  std::set<std::size_t> untold;  // A pack's story is told whole or not at all.
  for (TraceStep step : translated_.trace) {
    if (!places_.contains(step.loop)) continue;
    const Names& names = names_[step.loop];
    if (step.cone && !put_in_c(*step.cone, names)) untold.insert(step.pack);
    step.sentence = names.prose(step.sentence);
    step.loop = places_.at(step.loop);
    steps.push_back(std::move(step));
  }
  std::erase_if(steps, [&](const TraceStep& step) { return untold.contains(step.pack); });
  return steps;
}

std::vector<Boundary> Views::boundaries(const CheckReport& check) const {
  std::vector<Boundary> kept;
  for (Boundary boundary : check.boundaries) {
    if (!places_.contains(boundary.loop)) continue;
    const Names& names = names_[boundary.loop];
    boundary.loop = places_.at(boundary.loop);
    if (put_in_c(boundary.linear, names) &&
        std::ranges::all_of(boundary.rows, [&](Boundary::Form& row) { return put_in_c(row, names); }))
      kept.push_back(std::move(boundary));
  }
  return kept;
}

}  // namespace ellcone::c_report
