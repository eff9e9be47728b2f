// A transfer between cones of given shapes: its image, and the proof that a target holds that image.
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
  /// `source` is null for an edge that enters. Fills `removed`, if given, for each of the removals.
  std::optional<domain::Cone> image(const domain::Cone* source,
                                    std::vector<Removed>* removed = nullptr) const;

  /// `source_claim` has the number `source_id` and states `source`; both are null for an edge that enters.
  proof::NormProof prove(const Store& store, const domain::Cone* source, const proof::ConeClaim* source_claim,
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
