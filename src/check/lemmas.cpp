#include "check/lemmas.hpp"

#include "check/induction.hpp"
#include "refinement/meter.hpp"

namespace ellcone::check {
namespace {

using refinement::RefinedGraph;

/// What one of a recipe's operations on short rationals costs, in the units of Work.
constexpr std::uint64_t units_for_a_recipe = 200;

RefinedGraph graph_of(const Setting& main, const proof::Lemma& lemma) {
  try {
    RefinedGraph refined = refinement::refine(main.graph, lemma.recipe);
    // Even an empty recipe copies the whole graph.
    refinement::Meter copy(0);
    if (lemma.recipe.empty()) {
      for (const cfg::Transition& transition : refined.graph.transitions) copy.pay_for(transition);
      copy.spend(refined.kept.size() + refined.places.size());
    }
    main.work.charge(refined.work + copy.spent(), units_for_a_recipe);
    require(refined.graph.transitions.size() == lemma.proof.transitions.size(),
            "its recipe makes a graph with another number of transitions than its proof has");
    return refined;
  } catch (const refinement::BadMove& error) {
    throw Refusal(std::string("its recipe: ") + error.what());
  }
}

class LemmaCheck {
 public:
  LemmaCheck(const Setting& main, const CheckedLemma& lemma)
      : main_(main), refined_(lemma.refined), own_(lemma.setting) {
    for (proof::ConstraintId id = 0; id < own_.proof.constraints.size(); ++id) {
      within([&] { return own_.describe_constraint(id); }, [&] { admit(own_.proof.constraints[id]); });
    }
  }

  void check_by_cases(const proof::Constraint& constraint) const {
    require(refined_.keeps(constraint.form), "it has a variable that the lemma does not keep");
    const std::vector<cfg::LocationId> cells = refined_.cells_of(constraint.location);
    require(!cells.empty(), "the lemma's cells do not cover its location");
    main_.work.charge_fractions(cells.size() * (1 + constraint.form.size()), words(constraint.bound));
    for (const cfg::LocationId cell : cells) {
      const std::optional<Rational> zero = shown_.least(cell, {});
      if (!own_.is_live(cell) || (zero && *zero < 0)) continue;
      within([&] { return "cell " + std::to_string(cell); },
             [&] {
               const std::optional<Rational> bound = shown_.least(cell, constraint.form);
               if (!bound) throw Refusal("the lemma proves no constraint of this form there");
               if (*bound > constraint.bound) throw shortfall(*bound, constraint.bound);
             });
    }
  }

 private:
  /// An inherited constraint is never a case, since it may rest on the very constraint that the cases show.
  void admit(const proof::Constraint& constraint) {
    require(!std::holds_alternative<proof::ByCases>(constraint.reason), "a lemma cannot argue by cases");
    if (const auto* inherited = std::get_if<proof::Inherited>(&constraint.reason)) {
      check_inherited(constraint, inherited->constraint);
    } else {
      shown_.add(constraint.location, constraint.form, constraint.bound);
    }
  }

  void check_inherited(const proof::Constraint& heir, proof::ConstraintId id) const {
    require(id < main_.proof.constraints.size(), "it inherits a constraint that the proof does not have");
    const proof::Constraint& parent = main_.proof.constraints[id];
    require(!own_.is_sample(heir.location), "nothing is inherited at an unrolled loop");
    require(parent.location == refined_.places[heir.location].origin, "it inherits from another location");
    require(parent.form == heir.form, "it inherits a constraint of another form");
    require(refined_.keeps(heir.form), "it inherits a variable that the lemma does not keep");
    if (parent.bound > heir.bound) throw shortfall(parent.bound, heir.bound);
  }

  const Setting& main_;
  const RefinedGraph& refined_;
  const Setting& own_;
  LeastBounds shown_;  ///< What the lemma proves by its own rules.
};

}  // namespace

CheckedLemma::CheckedLemma(const Setting& main, const proof::Lemma& lemma)
    : refined(graph_of(main, lemma)), setting(refined.graph, lemma.proof, main.work) {
  require(lemma.proof.lemmas.empty(), "a lemma cannot have lemmas");
  boxes = check_proof(setting);
}

std::deque<CheckedLemma> check_lemmas(const Setting& main) {
  const proof::Proof& proof = main.proof;
  std::vector<std::vector<proof::ConstraintId>> uses(proof.lemmas.size());
  for (proof::ConstraintId id = 0; id < proof.constraints.size(); ++id) {
    const auto& reason = proof.constraints[id].reason;
    within([&] { return main.describe_constraint(id); },
           [&] {
             require(!std::holds_alternative<proof::Inherited>(reason), "only a lemma can inherit");
             const auto* cases = std::get_if<proof::ByCases>(&reason);
             if (cases == nullptr) return;
             require(cases->lemma < uses.size(), "it names a lemma that the proof does not have");
             uses[cases->lemma].push_back(id);
           });
  }
  std::deque<CheckedLemma> checked;
  for (proof::LemmaId id = 0; id < proof.lemmas.size(); ++id) {
    within([&] { return "lemma " + std::to_string(id); },
           [&] {
             const LemmaCheck lemma(main, checked.emplace_back(main, proof.lemmas[id]));
             for (const proof::ConstraintId use : uses[id]) {
               within([&] { return "the main proof's " + main.describe_constraint(use); },
                      [&] { lemma.check_by_cases(proof.constraints[use]); });
             }
           });
  }
  return checked;
}

}  // namespace ellcone::check
