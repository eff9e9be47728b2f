#include "engine/final_pass.hpp"

#include <algorithm>

#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

/// For each old number the new one, or nothing if the item was dropped.
using Numbers = std::vector<std::optional<std::uint32_t>>;

template <class Item, class Predicate>
Numbers compact(std::vector<Item>& items, const Predicate& is_dropped) {
  Numbers numbers(items.size());
  std::uint32_t kept = 0;
  for (std::uint32_t id = 0; id < items.size(); ++id) {
    if (is_dropped(id)) continue;
    if (kept != id) items[kept] = std::move(items[id]);
    numbers[id] = kept++;
  }
  items.resize(kept);
  return numbers;
}

bool survives(const Numbers& numbers, std::uint32_t id) {
  return id < numbers.size() && numbers[id].has_value();
}

/// Drops constraints and cones of the main proof or of one lemma, and every use of them there. What leaned on
/// them is for the certifier to judge again.
class Pruner {
 public:
  /// `loses_link` says whether a constraint rests on a part of another proof that is gone.
  template <class Predicate>
  Pruner(proof::Proof& proof, const certify::RefusedParts& refused, const Predicate& loses_link) {
    cones_ = compact(proof.cones, [&](std::uint32_t id) { return refused.cones.contains(id); });
    constraints_ = compact(proof.constraints, [&](std::uint32_t id) {
      const proof::Constraint& constraint = proof.constraints[id];
      const auto* tangent = std::get_if<proof::ByCone>(&constraint.reason);
      const bool says_nothing = constraint.form.empty() && constraint.bound >= 0;
      return says_nothing || refused.constraints.contains(id) || loses_link(constraint) ||
             (tangent != nullptr && !survives(cones_, tangent->cone));
    });
  }

  const Numbers& constraints() const { return constraints_; }

  void renumber(proof::Proof& proof) const {
    for (proof::Constraint& constraint : proof.constraints)
      std::visit([&](auto& reason) { renumber(reason); }, constraint.reason);
    for (proof::ConeClaim& cone : proof.cones) {
      for (auto& [id, transition] : cone.transitions) renumber(transition);
    }
    for (proof::TransitionProof& transition : proof.transitions) {
      for (auto& [local, enclosure] : transition.enclosures) {
        for (proof::RangeProof& range : enclosure.proofs) {
          renumber(range.low);
          renumber(range.high);
        }
      }
      for (proof::RangeLemma& lemma : transition.ranges) renumber(lemma.proof);
      for (proof::NormBound& bound : transition.norms)
        std::visit([&](auto& reason) { renumber(reason); }, bound.proof);
      if (transition.refutation) renumber(*transition.refutation);
    }
  }

 private:
  template <class Number>
  void renumber(std::vector<proof::Multiplier<Number>>& multipliers) const {
    const auto names_constraint = [](const auto& use) {
      return use.hypothesis.kind == proof::Hypothesis::Kind::Constraint;
    };
    std::erase_if(multipliers, [&](const auto& use) {
      return names_constraint(use) && !constraints_.at(use.hypothesis.index);
    });
    for (auto& use : multipliers) {
      if (names_constraint(use)) use.hypothesis.index = constraints_[use.hypothesis.index].value();
    }
  }

  void renumber(proof::ByInduction& reason) const {
    for (auto& [id, transition] : reason.transitions) renumber(transition);
    for (auto& [id, subdivision] : reason.subdivisions) {
      for (proof::Subdivision::Root& root : subdivision.roots) {
        renumber(root.proof.low);
        renumber(root.proof.high);
      }
      for (proof::Subdivision::Piece& piece : subdivision.pieces) renumber(piece.multipliers);
    }
  }

  void renumber(proof::ByCone& reason) const { reason.cone = cones_[reason.cone].value(); }

  /// These two name parts of other proofs.
  void renumber(proof::Inherited& /*reason*/) const {}
  void renumber(proof::ByCases& /*reason*/) const {}

  void renumber(proof::BySearch& reason) const {
    for (proof::BySearch::Branch& branch : reason.branches) renumber(branch.multipliers);
  }

  void renumber(proof::PolygonProof& sides) const {
    for (proof::PolygonSide& side : sides) renumber(side.proof);
  }

  void renumber(proof::NormProof& norm) const {
    for (proof::Band& band : norm.bands) {
      renumber(band.above);
      renumber(band.below);
    }
    std::erase_if(norm.cones, [&](const proof::ConeUse& use) { return !cones_.at(use.cone); });
    for (proof::ConeUse& use : norm.cones) use.cone = cones_[use.cone].value();
    std::erase_if(norm.variable_gains,
                  [&](const proof::VariableGain& use) { return !survives(cones_, use.cone); });
    for (proof::VariableGain& use : norm.variable_gains) use.cone = cones_[use.cone].value();
    renumber(norm.closing);
    if (!norm.quadratic) return;
    std::vector<proof::ConeSlack>& slacks = norm.quadratic->slacks;
    std::erase_if(slacks, [&](const proof::ConeSlack& slack) { return !survives(cones_, slack.cone); });
    for (proof::ConeSlack& slack : slacks) slack.cone = cones_[slack.cone].value();
    for (proof::Factor& factor : norm.quadratic->factors) renumber(factor.proof);
  }

  Numbers constraints_;
  Numbers cones_;
};

/// Returns the constraints' new numbers.
template <class Predicate>
Numbers drop_parts(proof::Proof& proof, const certify::RefusedParts& refused, const Predicate& loses_link) {
  for (const auto& [id, local] : refused.enclosures) {
    proof::Enclosure& enclosure = proof.transitions[id].enclosures[local];
    const std::size_t count = enclosure.arguments.size();
    enclosure = {enclosure.slopes, std::vector<Range>(count), std::vector<proof::RangeProof>(count)};
  }
  for (const cfg::TransitionId id : refused.ranges) {
    proof.transitions[id].ranges.clear();
    proof.transitions[id].norms.clear();
  }
  for (const cfg::TransitionId id : refused.refutations) proof.transitions[id].refutation.reset();
  const Pruner pruner(proof, refused, loses_link);
  pruner.renumber(proof);
  return pruner.constraints();
}

/// `main` has the new numbers of the main proof's constraints.
void weaken_lemma(proof::Proof& lemma, const certify::RefusedParts& refused, const Numbers& main) {
  drop_parts(lemma, refused, [&](const proof::Constraint& constraint) {
    const auto* inherited = std::get_if<proof::Inherited>(&constraint.reason);
    return inherited != nullptr && !survives(main, inherited->constraint);
  });
  for (proof::Constraint& constraint : lemma.constraints) {
    if (auto* inherited = std::get_if<proof::Inherited>(&constraint.reason))
      inherited->constraint = main[inherited->constraint].value();
  }
}

void drop_unused_lemmas(proof::Proof& proof) {
  std::vector<proof::ByCases*> uses;
  std::vector<bool> is_used(proof.lemmas.size());
  for (proof::Constraint& constraint : proof.constraints) {
    if (auto* cases = std::get_if<proof::ByCases>(&constraint.reason)) {
      uses.push_back(cases);
      is_used[cases->lemma] = true;
    }
  }
  const Numbers numbers = compact(proof.lemmas, [&](proof::LemmaId id) { return !is_used[id]; });
  for (proof::ByCases* cases : uses) cases->lemma = numbers[cases->lemma].value();
}

void weaken(proof::Proof& proof, certify::Refusals refusals) {
  const Numbers main = drop_parts(proof, refusals, [&](const proof::Constraint& constraint) {
    const auto* cases = std::get_if<proof::ByCases>(&constraint.reason);
    return cases != nullptr &&
           (cases->lemma >= proof.lemmas.size() || refusals.lemmas.contains(cases->lemma));
  });
  for (proof::LemmaId id = 0; id < proof.lemmas.size(); ++id)
    weaken_lemma(proof.lemmas[id].proof, refusals.in_lemmas[id], main);
  drop_unused_lemmas(proof);
}

}  // namespace

certify::Certified certify_or_weaken(const cfg::Graph& graph, proof::Proof proof, std::size_t& refused) {
  weaken(proof, {});
  for (int round = 0; round < tuning::most_final_rounds; ++round) {
    auto outcome = certify::certify(graph, proof);
    if (auto* certified = std::get_if<certify::Certified>(&outcome)) return std::move(*certified);
    auto& refusals = std::get<certify::Refusals>(outcome);
    refused += refusals.size();
    weaken(proof, std::move(refusals));
  }
  proof::Proof nothing{.transitions = std::vector<proof::TransitionProof>(graph.transitions.size())};
  return std::get<certify::Certified>(certify::certify(graph, nothing));
}

}  // namespace ellcone::engine
