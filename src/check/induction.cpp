#include "check/induction.hpp"

#include <algorithm>

#include "check/norms.hpp"
#include "check/search.hpp"
#include "check/subdivision.hpp"

namespace ellcone::check {
namespace {

class Induction {
 public:
  explicit Induction(const Setting& setting)
      : setting_(setting), proof_(setting.proof), norms_(setting), boxes_(setting.graph.locations.size()) {}

  std::vector<Box> run() && {
    for (const proof::Ghost& ghost : proof_.ghosts) {
      within([] { return std::string("a ghost"); }, [&] { require_transitions(ghost.updates); });
    }
    for (proof::ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
      within([&] { return "constraint " + std::to_string(id); }, [&] { assume(proof_.constraints[id]); });
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      within([&] { return "cone " + std::to_string(id); }, [&] { require_well_formed(proof_.cones[id]); });
      within([&] { return describe_cone(id); }, [&] { norms_.check_shape(proof_.cones[id]); });
    }
    for (cfg::TransitionId id = 0; id < proof_.transitions.size(); ++id) {
      if (setting_.is_live(setting_.graph.transitions[id].from))
        in_transition(id, [&] { check_transition(id); });
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      within([&] { return describe_cone(id); }, [&] { check_cone(proof_.cones[id]); });
    }
    for (proof::ConstraintId id = 0; id < proof_.constraints.size(); ++id) {
      within([&] { return setting_.describe_constraint(id); },
             [&] { check_constraint(proof_.constraints[id]); });
    }
    check_searches(setting_, transitions_);
    return std::move(boxes_);
  }

 private:
  std::string describe_cone(proof::ConeId id) const {
    return "cone " + std::to_string(id) + " at " + setting_.describe_location(proof_.cones[id].location);
  }
  template <class Part>
  void in_transition(cfg::TransitionId id, const Part& part) const {
    within([&] { return setting_.describe_transition(id); }, part);
  }

  template <class Value>
  void require_transitions(const std::map<cfg::TransitionId, Value>& map) const {
    require(map.empty() || map.rbegin()->first < proof_.transitions.size(),
            "it names a transition that the program does not have");
  }
  void require_location(cfg::LocationId id) const {
    require(id < boxes_.size(), "it is at a location that the program does not have");
    require(id != cfg::entry, "nothing can be claimed at the start");
  }
  void require_state(const SparseVector& form) const {
    require(form.empty() || form.back().index < setting_.state_size(),
            "it has a variable that the program does not have");
  }

  void assume(const proof::Constraint& constraint) {
    require_location(constraint.location);
    require_state(constraint.form);
    if (constraint.form.size() == 1) {
      Range& range = boxes_[constraint.location][constraint.form.front().index];
      setting_.work.charge_fractions(1, words(range));
      range = meet(range, half_line(constraint.form.front().value, constraint.bound));
    } else {
      require(!setting_.is_sample(constraint.location),
              "at an unrolled loop, a constraint has exactly one variable");
    }
  }

  void require_well_formed(const proof::ConeClaim& cone) const {
    require_location(cone.location);
    require(!setting_.is_sample(cone.location), "no cone can be claimed at an unrolled loop");
    require(!cone.variables.empty() && is_increasing(cone.variables),
            "its variables are missing, or not in increasing order");
    require_state(SparseVector::unit(cone.variables.back()));
    require_state(cone.radius.terms);
    for (const LinearForm& form : cone.centre) require_state(form.terms);
    require_transitions(cone.transitions);
  }

  void check_transition(cfg::TransitionId id) {
    Transition& transition =
        transitions_.try_emplace(id, setting_, id, boxes_[setting_.graph.transitions[id].from]).first->second;
    const proof::TransitionProof& own = proof_.transitions[id];
    for (const proof::NormBound& bound : own.norms) {
      within([&] { return "the norm bound of local " + std::to_string(bound.local); },
             [&] { norms_.check_norm_bound(transition, bound); });
    }
    if (!own.refutation) return;
    within([] { return std::string("its refutation"); },
           [&] {
             const UpperBound zero = transition.upper_bound({}, *own.refutation);
             require(zero.value < 0 || (zero.value == 0 && zero.strict), "it finds no contradiction");
           });
  }

  void check_cone(const proof::ConeClaim& cone) {
    for (const cfg::TransitionId id : setting_.live_transitions_into(cone.location)) {
      in_transition(id, [&] {
        require(cone.transitions.contains(id), "there is no proof for this transition");
        norms_.check_cone_after(transitions_.at(id), cone, cone.transitions.at(id));
      });
    }
  }

  /// Searches are left to check_searches(), and the links with lemmas to check_lemmas().
  void check_constraint(const proof::Constraint& constraint) const {
    if (!setting_.is_live(constraint.location)) return;
    if (const auto* by_cone = std::get_if<proof::ByCone>(&constraint.reason))
      norms_.check_constraint(constraint, *by_cone);
    const auto* induction = std::get_if<proof::ByInduction>(&constraint.reason);
    if (induction == nullptr) return;
    require_transitions(induction->transitions);
    require_transitions(induction->subdivisions);
    const proof::LinearProof by_ranges;
    for (const cfg::TransitionId id : setting_.transitions_before(constraint)) {
      const Transition& transition = transitions_.at(id);
      setting_.work.charge(constraint.form.size(), 20);
      const bool changes = std::ranges::any_of(
          constraint.form, [&](const Entry& term) { return transition.updates(term.index); });
      if (transition.original().from == constraint.location && !changes) continue;
      const proof::LinearProof& proof =
          induction->transitions.contains(id) ? induction->transitions.at(id) : by_ranges;
      in_transition(id, [&] {
        if (const auto pieces = induction->subdivisions.find(id); pieces != induction->subdivisions.end())
          return check_subdivision(setting_, transition, constraint, pieces->second);
        setting_.require_at_most(constraint.form,
                                 transition.upper_bound(transition.after({constraint.form, 0}), proof),
                                 constraint.bound);
      });
    }
  }

  const Setting& setting_;
  const proof::Proof& proof_;
  Norms norms_;
  std::vector<Box> boxes_;
  std::map<cfg::TransitionId, Transition> transitions_;
};

}  // namespace

std::vector<Box> check_proof(const Setting& setting) {
  return Induction(setting).run();
}

}  // namespace ellcone::check
