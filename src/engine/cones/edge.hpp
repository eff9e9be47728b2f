// The abstract transfer function of the cone domain. Once the shapes at both ends are fixed, a transition
// scales the radius by a certified gain and adds the reach of its inputs; then counters are removed,
// incremented and added. An image keeps its derivation, which becomes the norm proof that the certifier
// checks.
#pragma once

#include "engine/cones/flow.hpp"

namespace ellcone::engine {

class Edge {
 public:
  /// The edges of a flow whose claims have their shapes; nothing if some gain cannot be certified.
  static std::optional<std::vector<Edge>> of(const Store& store, const Flow& flow);

  const Transfer& transfer() const { return *transfer_; }
  /// Zero for an edge that enters.
  Rational gain() const { return transfer_->enters ? Rational(0) : linear_->gain(); }

  struct Removed {
    domain::Axis axis;
    domain::Cone after;
  };
  /// A cone after the transition, with how it was derived.
  struct Image {
    domain::Cone cone;
    std::vector<cfg::Counter> source_axes;
    std::vector<Removed> removed;  ///< One for each of the transfer's removals.
  };
  /// `source` is null for an edge that enters.
  std::optional<Image> apply(const domain::Cone* source) const;

  /// The derivation of an image, as the proof for a `target` that holds it. `source_claim` has the number
  /// `source_id` and states the cone that the image came from; it is null for an edge that enters.
  proof::NormProof proof_of(const Store& store, const Image& image, const proof::ConeClaim* source_claim,
                            ConeId source_id, const proof::ConeClaim& target) const;

 private:
  Edge(const Transfer& transfer, std::shared_ptr<const domain::LinearPart> linear)
      : transfer_(&transfer), linear_(std::move(linear)) {}
  domain::Cone origin() const;

  const Transfer* transfer_;
  std::shared_ptr<const domain::LinearPart> linear_;
  std::vector<proof::ConeUse> upstream_;
  std::vector<proof::Band> bands_;
  domain::Shift shift_;  ///< Without the generators, whose reach is worked out once.
  Rational spread_;
  LinearForm input_radius_;  ///< What the upstream cones and the bands add.
};

}  // namespace ellcone::engine
