#include "engine/final_pass.hpp"

#include <algorithm>

namespace ellcone::engine {
namespace {

constexpr int most_rounds = 24;

/// Removes items, and gives each old number its new one.
template <class Item, class Predicate>
std::vector<std::optional<std::uint32_t>> compact(std::vector<Item>& items, const Predicate& is_dropped) {
  std::vector<std::optional<std::uint32_t>> numbers(items.size());
  std::uint32_t kept = 0;
  for (std::uint32_t id = 0; id < items.size(); ++id) {
    if (is_dropped(id)) continue;
    if (kept != id) items[kept] = std::move(items[id]);
    numbers[id] = kept++;
  }
  items.resize(kept);
  return numbers;
}

/// Drops constraints and cones, and every use of them. What leaned on them is for the certifier to judge
/// again.
class Pruner {
 public:
  Pruner(proof::Proof& proof, const certify::Refusals& refusals) {
    cones_ = compact(proof.cones, [&](std::uint32_t id) { return refusals.cones.contains(id); });
    constraints_ = compact(proof.constraints, [&](std::uint32_t id) {
      const auto* tangent = std::get_if<proof::ByCone>(&proof.constraints[id].reason);
      const bool says_nothing = proof.constraints[id].form.empty() && proof.constraints[id].bound >= 0;
      return says_nothing || refusals.constraints.contains(id) ||
             (tangent != nullptr && !cones_.at(tangent->cone));
    });
  }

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
  }

  void renumber(proof::ByCone& reason) const { reason.cone = cones_[reason.cone].value(); }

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
    renumber(norm.closing);
  }

  std::vector<std::optional<std::uint32_t>> constraints_;
  std::vector<std::optional<std::uint32_t>> cones_;
};

void weaken(proof::Proof& proof, const certify::Refusals& refusals) {
  for (const auto& [id, local] : refusals.enclosures) {
    proof::Enclosure& enclosure = proof.transitions[id].enclosures[local];
    const std::size_t count = enclosure.arguments.size();
    enclosure = {enclosure.slopes, std::vector<Range>(count), std::vector<proof::RangeProof>(count)};
  }
  for (const cfg::TransitionId id : refusals.lemmas) {
    proof.transitions[id].ranges.clear();
    proof.transitions[id].norms.clear();
  }
  for (const cfg::TransitionId id : refusals.refutations) proof.transitions[id].refutation.reset();
  Pruner(proof, refusals).renumber(proof);
}

}  // namespace

certify::Certified certify_or_weaken(const cfg::Graph& graph, proof::Proof proof, std::size_t& refused) {
  weaken(proof, {});
  for (int round = 0; round < most_rounds; ++round) {
    auto outcome = certify::certify(graph, proof);
    if (auto* certified = std::get_if<certify::Certified>(&outcome)) return std::move(*certified);
    const auto& refusals = std::get<certify::Refusals>(outcome);
    refused += refusals.size();
    weaken(proof, refusals);
  }
  proof::Proof nothing{.transitions = std::vector<proof::TransitionProof>(graph.transitions.size())};
  return std::get<certify::Certified>(certify::certify(graph, nothing));
}

}  // namespace ellcone::engine
