#include "engine/cones/norm_bound.hpp"

#include <algorithm>

#include "certify/norm.hpp"
#include "engine/cones/claims.hpp"
#include "engine/cones/columns.hpp"
#include "engine/cones/reference.hpp"
#include "engine/linear/prover.hpp"

namespace ellcone::engine {
namespace {

class NormBounder {
 public:
  NormBounder(const Store& store, TransitionId id, std::uint32_t local)
      : store_(store),
        context_(store.context(id)),
        shape_(std::make_shared<const SparseMatrix>(
            certify::diagonal_shape(context_.transition().locals[local].weights))),
        vector_(context_.transition().locals[local].arguments),
        bound_{local} {}

  std::optional<proof::NormBound> build(const std::vector<ConeId>& cones, bool prefers_rays) {
    if (!std::ranges::all_of(cones, [&](ConeId id) { return take_cone(id); })) return std::nullopt;
    std::map<Var, SparseVector> columns = vector_.columns();
    for (const ConeId id : store_.at(context_.transition().from).cones) {
      const auto is_growing = [&](Var var) {
        return columns.contains(var) && !context_.range(var).bounded();
      };
      if (std::ranges::none_of(store_.proof().cones[id].variables, is_growing)) continue;
      if (!take_cone(id)) return std::nullopt;
      columns = vector_.columns();
    }
    for (const auto& [along, form] : parallel_columns(columns)) take_form(along, form, prefers_rays);
    const auto spread = vector_.squared_spread(*shape_, context_);
    if (!spread) return std::nullopt;
    bound_.radius.constant += sqrt_up(*spread);
    bound_.proof = std::move(proof_);
    return std::move(bound_);
  }

 private:
  bool take_cone(ConeId id) {
    const proof::ConeClaim& cone = store_.proof().cones[id];
    const SparseMatrix map = vector_.take(cone).value();
    Rational gain = 1;
    if (cone.shape->matrix != *shape_ || map != identity_matrix(map.size())) {
      const auto part = domain::LinearPart::certified(map, matrix_of(cone.shape), shape_);
      if (!part) return false;
      gain = part->gain();
    }
    proof_.cones.push_back({id, gain});
    bound_.radius.add_scaled(cone.radius, gain);
    return true;
  }

  void take_form(const SparseVector& along, const LinearForm& form, bool prefers_rays) {
    const auto is_integer = [&](const Entry& term) {
      return certify::is_integral(store_.graph(), SparseVector::unit(term.index));
    };
    const bool counts = prefers_rays && std::ranges::all_of(form.terms, is_integer);
    if (form.terms.size() == 1 && !counts && context_.range(form.terms.front().index).bounded()) return;
    ProvedRange proved = Prover(store_, context_).range(form);
    const Range& range = proved.range;
    // A ray starts from the end that its first variable grows away from.
    const bool rises = range.low && (!range.high || form.terms.front().value > 0);
    proof::Band band{along};
    if (range.bounded() && (!counts || range.low == range.high)) {
      if (proved.proof.low.empty() && proved.proof.high.empty()) return;
      band = band_of(along, form, std::move(proved));
    } else if (rises) {
      band.value = band.radius = form - LinearForm::number(*range.low);
      band.below = combined(2, proved.proof.low, {});
    } else if (range.high) {
      band.value = form - LinearForm::number(*range.high);
      band.radius = -band.value;
      band.above = combined(2, proved.proof.high, {});
    } else {
      if (form.terms.size() == 1) return;
      for (const auto& [var, factor] : form.terms)
        take_form(along, LinearForm::variable(var, factor), prefers_rays);
      return;
    }
    band.length = fine_length(*shape_, along);
    vector_.take(band.along, band.value);
    bound_.radius.add_scaled(band.radius, band.length);
    proof_.bands.push_back(std::move(band));
  }

  const Store& store_;
  const certify::TransitionContext& context_;
  domain::Shape shape_;
  certify::FormVector vector_;
  proof::NormBound bound_;
  proof::NormProof proof_;
};

}  // namespace

std::optional<proof::NormBound> bound_norm(const Store& store, TransitionId id, std::uint32_t local,
                                           const std::vector<ConeId>& cones, bool prefers_rays) {
  return NormBounder(store, id, local).build(cones, prefers_rays);
}

}  // namespace ellcone::engine
