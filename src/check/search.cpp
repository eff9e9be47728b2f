#include "check/search.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "check/closing.hpp"

namespace ellcone::check {
namespace {

using Branch = proof::BySearch::Branch;
using Multipliers = std::vector<proof::Multiplier<double>>;

/// Bounds the memory of the nodes that wait for their iteration.
constexpr std::size_t max_waiting_numbers = std::size_t{1} << 26U;

/// One transition, read backwards, for one list of variables. Form 2i is variable i before the transition and
/// form 2i + 1 is its value after it; the hypotheses follow.
class BackwardTransition {
 public:
  BackwardTransition(const Setting& setting, const Transition& transition, const std::vector<Var>& variables)
      : setting_(setting),
        transition_(transition),
        variables_(variables),
        forms_([&transition](Var var) { return transition.range(var); }, setting.work),
        covered_(variables.size()) {
    for (const Var var : variables) {
      add_form(LinearForm::variable(var));
      add_form(transition.after(LinearForm::variable(var)));
    }
    setting.work.charge(setting.proof.cones.size(), 3);
    for (const proof::ConeClaim& cone : setting.proof.cones) {
      if (cone.location == transition.original().from) add_if_closing(cone);
    }
  }

  /// A guess at the direction before the transition. Nothing rests on it, since offset() pays for its error.
  Direction pull_back(const Direction& after, const Multipliers& multipliers) {
    Direction before(variables_.size());
    for_each_part(after, multipliers, [&](std::size_t form, double weight) {
      for (const auto& [place, coefficient] : rounded_[form]) before[place] += weight * coefficient;
    });
    return before;
  }

  /// A number with after.x' <= before.x + offset, whenever the transition leads from x to x'.
  Rational offset(const Direction& after, const Multipliers& multipliers, const Direction& before) {
    for_each_part(after, multipliers,
                  [&](std::size_t form, double weight) { forms_.add_to_sum(form, weight); });
    for (std::size_t i = 0; i < before.size(); ++i) forms_.add_to_sum(2 * i, -before[i]);
    return forms_.take_bound();
  }

  /// Bounds before.x by what is known at the transition's source.
  Rational close(const Direction& before) {
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (!covered_[i]) forms_.add_to_sum(2 * i, before[i]);
    }
    Rational bound = forms_.take_bound();
    for (ClosingCone& cone : cones_) {
      bound += cone.bound(before);
      setting_.work.charge(bound);
    }
    return bound;
  }

  /// Where the source has one closing cone for all the variables, its image closes a leaf in one step. That
  /// is set up once the transition has had about as many leaves as it costs; until then this is null.
  ConeImage* image() { return image_ ? &*image_ : nullptr; }
  void count_leaf() {
    if (whole_cone_ != nullptr && ++leaves_ == 4 * variables_.size())
      image_.emplace(transition_, *whole_cone_, setting_.work);
  }

 private:
  std::size_t add_form(const LinearForm& form) {
    auto& rounded = rounded_.emplace_back();
    for (const auto& [var, coefficient] : form.terms) {
      if (const auto place = place_of(variables_, var)) rounded.emplace_back(*place, to_double(coefficient));
    }
    return forms_.add_form(form);
  }

  void add_if_closing(const proof::ConeClaim& cone) {
    if (cone.variables.size() < 2 || !cone.radius.is_constant()) return;
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < cone.variables.size(); ++i) {
      setting_.work.charge(1, 20);
      const auto place = place_of(variables_, cone.variables[i]);
      if (!place || covered_[*place] || !cone.centre[i].is_constant()) return;
      places.push_back(*place);
    }
    for (const std::size_t place : places) covered_[place] = true;
    if (places.size() == variables_.size()) whole_cone_ = &cone;
    cones_.emplace_back(transition_, cone, std::move(places), setting_.work);
  }

  /// The parts of after.x' less the weighted hypotheses.
  template <class Visit>
  void for_each_part(const Direction& after, const Multipliers& multipliers, const Visit& visit) {
    setting_.work.charge(after.size() + 10 * multipliers.size(), 3);
    for (std::size_t i = 0; i < after.size(); ++i) {
      if (after[i] != 0) visit(2 * i + 1, after[i]);
    }
    for (const auto& [name, weight] : multipliers) {
      require(weight > 0, "a multiplier is not positive");
      if (!hypotheses_.contains(name)) hypotheses_.emplace(name, add_form(transition_.hypothesis(name).form));
      visit(hypotheses_.at(name), -weight);
    }
  }

  const Setting& setting_;
  const Transition& transition_;
  const std::vector<Var>& variables_;
  FixedPointForms forms_;
  std::vector<std::vector<std::pair<std::size_t, double>>> rounded_;  ///< Each form, for pull_back().
  std::map<proof::Hypothesis, std::size_t> hypotheses_;
  std::vector<bool> covered_;
  std::vector<ClosingCone> cones_;
  const proof::ConeClaim* whole_cone_ = nullptr;
  std::size_t leaves_ = 0;
  std::optional<ConeImage> image_;
};

/// Carries a window, a range for the innermost counter of a location, back through one transition.
class CounterTransition {
 public:
  CounterTransition(const Setting& setting, const Transition& transition) : work_(setting.work) {
    const std::vector<cfg::Counter>& before = setting.graph.locations[transition.original().from].counters;
    const std::vector<cfg::Counter>& after = setting.graph.locations[transition.original().to].counters;
    if (!before.empty()) source_ = transition.range(before.back().var);
    if (after.empty()) return;
    const LinearForm update = transition.after(LinearForm::variable(after.back().var));
    if (update.is_constant()) start_ = update.constant;
    if (!before.empty() && update.terms == SparseVector::unit(before.back().var)) shift_ = update.constant;
  }

  bool can_end_within(const Range& after) const { return !start_ || after.contains(*start_); }

  /// Holds the source's counter whenever the transition ends within `after`.
  Range window_before(const Range& after) const {
    work_.charge_fractions(2, words(after) + words(source_) + words(Range{start_, shift_}));
    return shift_ ? meet(source_, after + Range::point(-*shift_)) : source_;
  }

 private:
  Work& work_;
  Range source_;
  Limit start_;
  Limit shift_;
};

/// The searches over one list of variables.
class Searches {
 public:
  Searches(const Setting& setting, const std::map<cfg::TransitionId, Transition>& transitions,
           const std::vector<Var>& variables)
      : setting_(setting), transitions_(transitions), variables_(variables) {}

  /// Goes through the nodes in order. The constraint's form is at most some waiting node's direction plus its
  /// offset, or else a bound that has been checked.
  void check(const proof::Constraint& constraint) {
    require(is_increasing(variables_) && (variables_.empty() || variables_.back() < setting_.state_size()),
            "its search does not list variables of the program in increasing order");
    const std::vector<Branch>& branches = std::get<proof::BySearch>(constraint.reason).branches;
    const std::vector<cfg::TransitionId> root_transitions = setting_.transitions_before(constraint);
    LinearForm unrounded{constraint.form, 0};
    waiting_ = {{constraint.location, root_direction(unrounded.terms), 0}};
    auto listed = branches.begin();
    for (index_ = 0; !waiting_.empty(); ++index_) {
      Node node = std::move(waiting_.front());
      waiting_.pop_front();
      first_child_ = index_ + 1 + waiting_.size();
      const std::vector<cfg::TransitionId>& transitions =
          index_ == 0 ? root_transitions : setting_.live_transitions_into(node.location);
      if (std::ranges::any_of(transitions, [&](cfg::TransitionId id) { return is_idle(id); }))
        node.window = {};
      for (const cfg::TransitionId id : transitions) {
        if (is_idle(id)) continue;
        const bool is_listed = listed != branches.end() && listed->node == index_ && listed->transition == id;
        if (!is_listed && index_ > 0 && closes_at_once(constraint, node, id)) continue;
        const CounterTransition& counter =
            counters_.try_emplace(id, setting_, transitions_.at(id)).first->second;
        Range window = counter.window_before(node.window);
        if (!is_listed && (window.empty() || !counter.can_end_within(node.window))) continue;
        const Branch unlisted{.transition = id};
        const Branch& branch = is_listed ? *listed++ : unlisted;
        within(
            [&] {
              return "node " + std::to_string(index_) + " of its search: " + setting_.describe_transition(id);
            },
            [&] {
              const Transition& transition = transitions_.at(id);
              follow(
                  constraint, node, branch, std::move(window),
                  index_ == 0 ? transition.upper_bound(transition.after(unrounded), {}).value : node.offset);
            });
      }
    }
    require(listed == branches.end(),
            "a branch of its search is out of order, or is not a live transition into its node");
  }

 private:
  struct Node {
    cfg::LocationId location;
    Direction direction;
    Rational offset;
    Range window;                   ///< The node speaks only of states whose innermost counter lies here.
    std::optional<Threshold> room;  ///< The constraint's bound less the offset, once it is needed.
  };

  bool closes_at_once(const proof::Constraint& constraint, Node& node, cfg::TransitionId id) {
    const auto found = backward_.find(id);
    if (found == backward_.end() || found->second.image() == nullptr) return false;
    if (!node.room) {
      setting_.work.charge_fractions(2, words(node.offset) + words(constraint.bound));
      node.room.emplace(constraint.bound - node.offset);
    }
    return found->second.image()->is_within(node.direction, *node.room);
  }

  /// Such a transition keeps every direction's value, though it may move the counter by any amount.
  bool is_idle(cfg::TransitionId id) {
    const auto [found, is_new] = idle_.try_emplace(id);
    setting_.work.charge(is_new ? variables_.size() : 10, 3);
    if (!is_new) return found->second;
    const Transition& transition = transitions_.at(id);
    found->second = transition.original().from == transition.original().to &&
                    std::ranges::none_of(variables_, [&](Var var) { return transition.updates(var); });
    return found->second;
  }

  /// Leaves in `form` what the doubles do not hold.
  Direction root_direction(SparseVector& form) const {
    Direction direction(variables_.size());
    std::vector<Entry> rest;
    for (const auto& [var, coefficient] : form) {
      const auto place = place_of(variables_, var);
      if (!place) throw Refusal("its search lacks one of its variables");
      direction[*place] = to_double(coefficient);
      require(std::isfinite(direction[*place]), "a direction overflows");
      rest.push_back({var, coefficient - Rational(direction[*place])});
    }
    form = SparseVector(std::move(rest));
    return direction;
  }

  void follow(const proof::Constraint& constraint, const Node& node, const Branch& branch, Range window,
              const Rational& offset) {
    BackwardTransition& transition =
        backward_.try_emplace(branch.transition, setting_, transitions_.at(branch.transition), variables_)
            .first->second;
    const auto offset_to = [&](const Direction& before) -> Rational {
      Rational sum = offset + transition.offset(node.direction, branch.multipliers, before);
      setting_.work.charge(words(sum) + 10, 50);  // the denominators are mostly powers of two
      return sum;
    };
    if (branch.child == proof::BySearch::no_child) {
      transition.count_leaf();
      const Direction before = transition.pull_back(node.direction, branch.multipliers);
      const Rational bound = offset_to(before) + transition.close(before);
      setting_.work.charge(bound);
      setting_.require_at_most(constraint.form, {bound}, constraint.bound);
      return;
    }
    const cfg::LocationId source = setting_.graph.transitions[branch.transition].from;
    require(source != cfg::entry, "no search can go back past the start");
    require(branch.child >= first_child_ && branch.child - index_ - 1 <= waiting_.size(),
            "its child is neither the next node nor one of the same parent");
    const std::size_t place = branch.child - index_ - 1;
    if (place == waiting_.size()) {
      require((place + 1) * (variables_.size() + 50) <= max_waiting_numbers,
              "the search is wider than the limit allows");
      Direction before = transition.pull_back(node.direction, branch.multipliers);
      Rational sum = offset_to(before);
      waiting_.push_back({source, std::move(before), std::move(sum), std::move(window)});
    } else {
      Node& child = waiting_[place];
      require(child.location == source, "its child is at another location");
      child.window = hull(child.window, window);
      child.offset = std::max(child.offset, offset_to(child.direction));
    }
  }

  const Setting& setting_;
  const std::map<cfg::TransitionId, Transition>& transitions_;
  const std::vector<Var>& variables_;
  std::map<cfg::TransitionId, BackwardTransition> backward_;
  std::map<cfg::TransitionId, CounterTransition> counters_;
  std::map<cfg::TransitionId, bool> idle_;
  std::size_t index_ = 0;
  std::size_t first_child_ = 0;
  std::deque<Node> waiting_;  ///< Nodes index_ + 1 and on.
};

}  // namespace

void check_searches(const Setting& setting, const std::map<cfg::TransitionId, Transition>& transitions) {
  const std::vector<proof::Constraint>& constraints = setting.proof.constraints;
  std::map<std::vector<Var>, std::vector<proof::ConstraintId>> by_variables;
  for (proof::ConstraintId id = 0; id < constraints.size(); ++id) {
    const auto* search = std::get_if<proof::BySearch>(&constraints[id].reason);
    if (search != nullptr && setting.is_live(constraints[id].location))
      by_variables[search->variables].push_back(id);
  }
  for (const auto& [variables, ids] : by_variables) {
    Searches searches(setting, transitions, variables);
    for (const proof::ConstraintId id : ids) {
      within([&] { return setting.describe_constraint(id); }, [&] { searches.check(constraints[id]); });
    }
  }
}

}  // namespace ellcone::check
