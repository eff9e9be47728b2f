#include "engine/cones/edge.hpp"

#include <algorithm>

#include "certify/definite.hpp"
#include "certify/norm.hpp"
#include "engine/cones/claims.hpp"

namespace ellcone::engine {
namespace {

/// Transitions with one linear part share its certified gain.
class Gains {
 public:
  explicit Gains(Budget& budget) : budget_(budget) {}

  std::shared_ptr<const domain::LinearPart> of(const std::optional<SparseMatrix>& matrix,
                                               const domain::Shape& source, const domain::Shape& target) {
    const auto [found, is_new] = parts_.try_emplace({source.get(), target.get(), matrix});
    if (!is_new || budget_.exhausted()) return found->second;
    std::optional<domain::LinearPart> part;
    if (!matrix && source == target) {
      part = domain::LinearPart::identity(source);
    } else {
      part = domain::LinearPart::certified(matrix.value_or(identity_matrix(source->size())), source, target);
      std::size_t entries = 0;
      for (const SparseVector& row : *target) entries += row.size();
      budget_.spend(50'000 + 100.0 * static_cast<double>(entries * source->size()));
    }
    if (part) found->second = std::make_shared<const domain::LinearPart>(std::move(*part));
    return found->second;
  }

 private:
  Budget& budget_;
  std::map<std::tuple<const SparseMatrix*, const SparseMatrix*, std::optional<SparseMatrix>>,
           std::shared_ptr<const domain::LinearPart>>
      parts_;
};

/// The part of a removed counter's drift that the domain counts up to the counter's high bound. The rest of
/// it counts from the low bound.
SparseVector drift_to_high(const domain::Shape& shape, domain::Axis axis) {
  axis.base_level = 0;
  const Var counter = axis.counter;
  const domain::Cone unit{shape, {}, 0, {std::move(axis)}};
  return domain::remove_counter(unit, counter, {{}, LinearForm::number(1)}).value().centre;
}

}  // namespace

std::optional<std::vector<Edge>> Edge::of(const Store& store, const Flow& flow) {
  Gains gains(store.budget());
  std::vector<Edge> edges;
  edges.reserve(flow.transfers.size());
  for (const Transfer& transfer : flow.transfers) {
    const domain::Shape target = matrix_of(flow.claims.at(transfer.to).shape);
    const domain::Shape source = transfer.enters ? target : matrix_of(flow.claims.at(transfer.from).shape);
    Edge edge(transfer, gains.of(transfer.matrix, source, target));
    if (!edge.linear_) return std::nullopt;
    for (const auto& [id, matrix] : transfer.upstream) {
      const proof::ConeClaim& cone = store.proof().cones[id];
      const bool is_identity = matrix == identity_matrix(cone.variables.size());
      const auto part =
          gains.of(is_identity ? std::nullopt : std::optional(matrix), matrix_of(cone.shape), target);
      if (!part) return std::nullopt;
      edge.upstream_.push_back({id, part->gain()});
      edge.input_radius_.add_scaled(cone.radius, part->gain());
    }
    edge.shift_ = {transfer.shift.offset, transfer.shift.counter_columns};
    edge.spread_ = domain::image({target, {}, 0, {}}, domain::LinearPart::identity(target),
                                 {.generators = transfer.shift.generators})
                       .radius;
    edge.bands_ = transfer.bands;
    for (proof::Band& band : edge.bands_) {
      band.length = sqrt_up(certify::squared_norm(*target, band.along), 7);
      edge.input_radius_.add_scaled(band.radius, band.length);
    }
    edges.push_back(std::move(edge));
  }
  return edges;
}

domain::Cone Edge::origin() const {
  domain::Cone cone{linear_->source(), {}, 0, {}};
  for (const cfg::Counter& axis : transfer_->start_axes)
    cone.axes.push_back({axis.var, axis.base_level, true, 0, {}});
  return cone;
}

std::optional<Edge::Image> Edge::apply(const domain::Cone* source) const {
  std::optional<domain::Cone> cone = domain::image(source != nullptr ? *source : origin(), *linear_, shift_);
  Image image;
  Rational added = input_radius_.constant;
  for (domain::Axis& axis : cone->axes) {
    image.source_axes.push_back({axis.counter, axis.base_level});
    const Rational& slope = input_radius_.terms[axis.counter];
    added += slope * axis.base_level;
    if (axis.extrapolated) axis.slope += slope;
  }
  cone->radius += spread_ + std::max<Rational>(added, 0);

  for (const Removal& removal : transfer_->removals) {
    const domain::Axis axis = *std::ranges::find(cone->axes, removal.counter, &domain::Axis::counter);
    cone = domain::remove_counter(*cone, removal.counter, removal.bounds);
    if (!cone) return std::nullopt;
    image.removed.push_back({axis, *cone});
  }
  for (const auto& [counter, amount] : transfer_->increments) {
    cone = domain::increment_counter(std::move(*cone), counter, amount);
  }
  for (const cfg::Counter& axis : transfer_->additions) {
    cone = domain::add_counter(std::move(*cone), axis.var, axis.base_level);
  }
  std::ranges::sort(cone->axes, {}, &domain::Axis::counter);
  image.cone = std::move(*cone);
  return image;
}

proof::NormProof Edge::proof_of(const Store& store, const Image& image, const proof::ConeClaim* source_claim,
                                ConeId source_id, const proof::ConeClaim& target) const {
  const certify::LinearTransition& transition = store.transition(transfer_->transition);
  const SparseMatrix& shape = target.shape->matrix;
  proof::NormProof proof{bands_};
  certify::FormVector vector(target, transition);
  for (const proof::Band& band : bands_) vector.take(band.along, band.value);
  LinearForm excess = input_radius_ - transition.after(target.radius);
  if (source_claim != nullptr) {
    proof.cones.push_back({source_id, linear_->gain()});
    vector.take(*source_claim);
    excess.add_scaled(source_claim->radius, linear_->gain());
  }
  for (const proof::ConeUse& use : upstream_) {
    proof.cones.push_back(use);
    vector.take(store.proof().cones[use.cone]);
  }
  // `distance` is never negative, so it is its own absolute value.
  const auto add_ray = [&](const SparseVector& along, const LinearForm& distance,
                           const proof::LinearProof& why) {
    if (along.empty()) return;
    const Rational length = fine_length(shape, along);
    proof.bands.push_back({along, length, distance, distance, {}, combined(2, why, {})});
    vector.take(along, distance);
    excess.add_scaled(distance, length);
  };

  const std::vector<Removed>& removed = image.removed;
  for (std::size_t k = 0; k < removed.size(); ++k) {
    const Removal& removal = transfer_->removals[k];
    if (!removal.bounds.high) continue;
    const LinearForm counter = LinearForm::variable(removal.counter);
    const SparseVector high_part = drift_to_high(linear_->target(), removed[k].axis);
    add_ray(Rational(-1) * high_part, *removal.bounds.high - counter, removal.proof.high);
    add_ray(removed[k].axis.drift - high_part, counter - removal.bounds.low, removal.proof.low);
    const Rational weight = excess.terms[removal.counter];
    proof.closing =
        combined(abs(weight), weight > 0 ? removal.proof.high : removal.proof.low, std::move(proof.closing));
  }
  std::map<Var, SparseVector> columns = vector.columns();
  for (const cfg::Counter& axis : image.source_axes) {
    SparseVector along = std::move(columns[axis.var]);
    if (const auto boxed = transfer_->boxed_counters.find(axis.var);
        boxed != transfer_->boxed_counters.end()) {
      along.add_scaled(boxed->second, -1);
    }
    add_ray(along, {SparseVector::unit(axis.var), -axis.base_level}, {});
  }
  return proof;
}

}  // namespace ellcone::engine
