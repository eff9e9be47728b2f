#include <algorithm>

#include "refinement/moves.hpp"
#include "refinement/simplify.hpp"

namespace ellcone::refinement {
namespace {

/// Copies all locations, the one to split once for each cell. The cells start at its own number.
void add_cells(const RefinedGraph& source, cfg::LocationId split, std::size_t cells, Builder& builder) {
  demand(split < source.places.size(), "a split names a location that the graph does not have");
  const cfg::Location::Kind kind = source.graph.locations[split].kind;
  demand(kind == cfg::Location::Kind::Head || kind == cfg::Location::Kind::Join,
         "only a loop's head or a join can be split");
  for (cfg::LocationId old = 0; old < source.places.size(); ++old) {
    for (std::size_t k = 0; k < (old == split ? cells : 1); ++k) builder.copy_location(old);
  }
}

class ConditionSplitter {
 public:
  ConditionSplitter(const RefinedGraph& source, const SplitByCondition& move)
      : source_(source), move_(move), builder_(source), meter_(builder_.meter()) {}

  RefinedGraph run() && {
    demand(!move_.form.empty() && source_.keeps(move_.form), "a split's form must have kept variables only");
    meter_.pay_for(LinearForm{move_.form, 0});
    check_thresholds(move_.thresholds, meter_);
    add_cells(source_, move_.location, move_.thresholds.size() + 1, builder_);
    for (Index cell = 0; cell <= move_.thresholds.size(); ++cell) add_condition(cell);
    for (cfg::TransitionId id = 0; id < source_.paths.size(); ++id) split_transition(id);
    return std::move(builder_).finish();
  }

 private:
  void add_condition(Index cell) {
    std::vector<cfg::Guard>& guards =
        conditions_.emplace_back(condition_of(move_.form, move_.thresholds, cell));
    meter_.pay_for(guards);
    for (cfg::Guard& guard : guards) {
      tighten(guard, source_.graph.variables, {}, meter_);
      builder_.result().places[move_.location + cell].conditions.push_back(guard);
    }
  }

  Index cell_of(const Rational& value) const {
    return static_cast<Index>(std::ranges::lower_bound(move_.thresholds, value) - move_.thresholds.begin());
  }

  std::optional<cfg::Transition> simplify(cfg::Transition transition) {
    return simplified(std::move(transition), source_.graph.variables, meter_);
  }

  void split_transition(cfg::TransitionId id) {
    const cfg::Transition& old = source_.graph.transitions[id];
    const cfg::LocationId from = builder_.number(old.from);
    const cfg::LocationId to = builder_.number(old.to);
    if (old.from != move_.location) {
      add({from, to, old.locals, old.guards, old.updates}, id);
      return;
    }
    for (Index cell = 0; cell < conditions_.size(); ++cell) {
      cfg::Transition transition{from + cell, to, old.locals, conditions_[cell], old.updates};
      transition.guards.insert(transition.guards.end(), old.guards.begin(), old.guards.end());
      if (auto simple = simplify(std::move(transition))) add(std::move(*simple), id);
    }
  }

  /// A transition to the split location goes to each cell that the form's range after it meets.
  void add(cfg::Transition transition, cfg::TransitionId id) {
    if (source_.graph.transitions[id].to != move_.location) {
      builder_.add_transition(std::move(transition), source_.paths[id]);
      return;
    }
    const auto after = [&](const LinearForm& form) { return substituted(form, transition.updates, meter_); };
    const Range range = GuardRanges(transition, meter_).range(after({move_.form, 0}));
    const std::size_t last = range.high ? cell_of(*range.high) : move_.thresholds.size();
    for (Index cell = range.low ? cell_of(*range.low) : 0; cell <= last; ++cell) {
      cfg::Transition into = transition;
      into.to += cell;
      for (const auto& [form, strict] : conditions_[cell]) into.guards.push_back({after(form), strict});
      if (auto simple = simplify(std::move(into)))
        builder_.add_transition(std::move(*simple), source_.paths[id]);
    }
  }

  const RefinedGraph& source_;
  const SplitByCondition& move_;
  Builder builder_;
  Meter& meter_;
  std::vector<std::vector<cfg::Guard>> conditions_;  ///< By cell.
};

}  // namespace

RefinedGraph make_move(const RefinedGraph& source, const SplitByCondition& move) {
  return ConditionSplitter(source, move).run();
}

RefinedGraph make_move(const RefinedGraph& source, const SplitByEntry& move) {
  const std::vector<cfg::Transition>& transitions = source.graph.transitions;
  demand(std::ranges::count(transitions, move.location, &cfg::Transition::to) == std::ssize(move.classes),
         "a split must give a class to each transition into its location");
  const Index last_class = move.classes.empty() ? 0 : std::ranges::max(move.classes);
  demand(last_class == 0 || last_class < move.classes.size(), "a split has more classes than transitions");
  Builder builder(source);
  add_cells(source, move.location, last_class + 1, builder);
  auto next_class = move.classes.begin();
  for (cfg::TransitionId id = 0; id < transitions.size(); ++id) {
    const cfg::Transition& old = transitions[id];
    const cfg::LocationId to = builder.number(old.to) + (old.to == move.location ? *next_class++ : 0);
    for (Index cell = 0; cell <= (old.from == move.location ? last_class : 0); ++cell)
      builder.copy_transition(id, builder.number(old.from) + cell, to);
  }
  return std::move(builder).finish();
}

}  // namespace ellcone::refinement
