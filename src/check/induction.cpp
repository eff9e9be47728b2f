#include "check/induction.hpp"

#include <algorithm>

#include "check/norms.hpp"
#include "check/search.hpp"

namespace ellcone::check {
namespace {

class Induction {
 public:
  explicit Induction(const Setting& setting)
      : setting_(setting), proof_(setting.proof), norms_(setting), boxes_(setting.graph.locations.size()) {}

  std::vector<Box> run() && {
    for (const proof::Ghost& ghost : proof_.ghosts) {
      within([] { return std::string("a ghost"); }, [&] { require_steps(ghost.updates); });
    }
    for (proof::FactId id = 0; id < proof_.facts.size(); ++id) {
      within([&] { return "fact " + std::to_string(id); }, [&] { assume(proof_.facts[id]); });
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      within([&] { return "cone " + std::to_string(id); }, [&] { require_well_formed(proof_.cones[id]); });
      within([&] { return describe_cone(id); }, [&] { norms_.check_shape(proof_.cones[id]); });
    }
    for (cfg::StepId id = 0; id < proof_.steps.size(); ++id) {
      if (setting_.is_live(setting_.graph.steps[id].from)) in_step(id, [&] { check_step(id); });
    }
    for (proof::ConeId id = 0; id < proof_.cones.size(); ++id) {
      within([&] { return describe_cone(id); }, [&] { check_cone(proof_.cones[id]); });
    }
    for (proof::FactId id = 0; id < proof_.facts.size(); ++id) {
      within([&] { return setting_.describe_fact(id); }, [&] { check_fact(proof_.facts[id]); });
    }
    check_searches(setting_, steps_);
    return std::move(boxes_);
  }

 private:
  std::string describe_cone(proof::ConeId id) const {
    return "cone " + std::to_string(id) + " at " + setting_.describe_location(proof_.cones[id].location);
  }
  template <class Part>
  void in_step(cfg::StepId id, const Part& part) const {
    within([&] { return setting_.describe_step(id); }, part);
  }

  template <class Value>
  void require_steps(const std::map<cfg::StepId, Value>& map) const {
    require(map.empty() || map.rbegin()->first < proof_.steps.size(),
            "it names a step that the program does not have");
  }
  void require_location(cfg::LocationId id) const {
    require(id < boxes_.size(), "it is at a location that the program does not have");
    require(id != cfg::entry, "nothing can be claimed at the start");
  }
  void require_state(const SparseVector& form) const {
    require(form.empty() || form.back().index < setting_.state_size(),
            "it has a variable that the program does not have");
  }

  void assume(const proof::Fact& fact) {
    require_location(fact.location);
    require_state(fact.form);
    if (fact.form.size() == 1) {
      Range& range = boxes_[fact.location][fact.form.front().index];
      setting_.work.charge_fractions(1, words(range));
      range = meet(range, half_line(fact.form.front().value, fact.bound));
    } else {
      require(!setting_.is_sample(fact.location), "at an unrolled loop, a fact has exactly one variable");
    }
  }

  void require_well_formed(const proof::Cone& cone) const {
    require_location(cone.location);
    require(!setting_.is_sample(cone.location), "no cone can be claimed at an unrolled loop");
    require(!cone.variables.empty() && is_increasing(cone.variables),
            "its variables are missing, or not in increasing order");
    require_state(SparseVector::unit(cone.variables.back()));
    require_state(cone.radius.terms);
    for (const LinearForm& form : cone.centre) require_state(form.terms);
    require_steps(cone.steps);
  }

  void check_step(cfg::StepId id) {
    Step& step = steps_.try_emplace(id, setting_, id, boxes_[setting_.graph.steps[id].from]).first->second;
    const proof::StepProof& own = proof_.steps[id];
    for (const proof::NormBound& bound : own.norms) {
      within([&] { return "the norm bound of local " + std::to_string(bound.local); },
             [&] { norms_.check_norm_bound(step, bound); });
    }
    if (!own.refutation) return;
    within([] { return std::string("its refutation"); },
           [&] {
             const UpperBound zero = step.upper_bound({}, *own.refutation);
             require(zero.value < 0 || (zero.value == 0 && zero.strict), "it finds no contradiction");
           });
  }

  void check_cone(const proof::Cone& cone) {
    for (const cfg::StepId id : setting_.live_steps_into(cone.location)) {
      in_step(id, [&] {
        require(cone.steps.contains(id), "there is no proof for this step");
        norms_.check_cone_after(steps_.at(id), cone, cone.steps.at(id));
      });
    }
  }

  /// Searches are left to check_searches().
  void check_fact(const proof::Fact& fact) const {
    if (!setting_.is_live(fact.location)) return;
    if (const auto* by_cone = std::get_if<proof::ByCone>(&fact.reason)) norms_.check_fact(fact, *by_cone);
    const auto* induction = std::get_if<proof::ByInduction>(&fact.reason);
    if (induction == nullptr) return;
    require_steps(induction->steps);
    const proof::LinearProof by_ranges;
    for (const cfg::StepId id : setting_.steps_before(fact)) {
      const Step& step = steps_.at(id);
      setting_.work.charge(fact.form.size(), 20);
      const bool changes =
          std::ranges::any_of(fact.form, [&](const Entry& term) { return step.updates(term.index); });
      if (step.original().from == fact.location && !changes) continue;
      const proof::LinearProof& proof = induction->steps.contains(id) ? induction->steps.at(id) : by_ranges;
      in_step(id, [&] {
        setting_.require_at_most(fact.form, step.upper_bound(step.after({fact.form, 0}), proof), fact.bound);
      });
    }
  }

  const Setting& setting_;
  const proof::Proof& proof_;
  Norms norms_;
  std::vector<Box> boxes_;
  std::map<cfg::StepId, Step> steps_;
};

}  // namespace

std::vector<Box> check_proof(const Setting& setting) {
  return Induction(setting).run();
}

}  // namespace ellcone::check
