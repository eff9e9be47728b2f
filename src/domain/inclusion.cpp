// Theorems 1 and 2: a cone lies in another if its base does, and so does each of its axes, read as a ball.
#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "domain/alignment.hpp"
#include "domain/norm.hpp"
#include "domain/spectrum.hpp"
#include "domain/whitening.hpp"

namespace ellcone::domain {
namespace {

/// Whether |offset + radius u|_outer <= room for all |u|_inner <= 1.
struct Fit {
  SparseVector offset;
  Rational radius;
  Rational room;
};

bool fits_by_triangle(const SparseMatrix& outer, const Fit& fit, const Rational& ratio) {
  return root_is_within(certify::squared_norm(outer, fit.offset), fit.room - ratio * fit.radius);
}

/// Theorem 1, scaled so that no radius is divided by: u' quadratic u + 2 u.linear <= limit on the inner
/// shape's unit ball if [s inner - quadratic, -linear; -linear', limit - s] is semidefinite for an s >= 0.
bool fits_by_multiplier(const SparseMatrix& outer, const SparseMatrix& inner, const Fit& fit) {
  if (fit.room <= 0 || !fits_by_triangle(outer, fit, 0)) return false;
  const Rational unit = fit.room * fit.room;
  const SparseMatrix quadratic = scaled(fit.radius * fit.radius / unit, outer);
  const SparseVector linear = Rational(fit.radius / unit) * combine_rows(outer, fit.offset);
  const Rational limit = 1 - certify::squared_norm(outer, fit.offset) / unit;

  const std::optional<SparseMatrix> white = whitening(inner);
  if (!white) return false;
  const std::optional<Rational> multiplier =
      ball_multiplier(certify::congruence(*white, quadratic), multiply(*white, linear), limit);
  if (!multiplier || *multiplier < 0) return false;

  const auto last = static_cast<Index>(inner.size());
  SparseMatrix lmi = scaled(*multiplier, inner);
  for (Index row = 0; row < last; ++row) {
    lmi[row].add_scaled(quadratic[row], -1);
    lmi[row].add(last, -linear[row]);
  }
  lmi.push_back(SparseVector::unit(last, limit - *multiplier) - linear);
  return certify::is_semidefinite(lmi);
}

/// Nothing if the counters alone refute the inclusion.
std::optional<std::vector<Fit>> conditions(const Cone& outer, const Cone& inner) {
  const Ball base = base_in(outer, inner);
  std::vector<Fit> fits;
  fits.reserve(outer.axes.size() + 1);
  fits.push_back({base.centre - outer.centre, inner.radius, outer.radius + inner.radius - base.radius});
  for (std::size_t i = 0; i < outer.axes.size(); ++i) {
    const Axis& wide = outer.axes[i];
    const Axis& narrow = inner.axes[i];
    if (narrow.base_level < wide.base_level) return std::nullopt;
    if (!wide.extrapolated && (narrow.extrapolated || narrow.base_level > wide.base_level))
      return std::nullopt;
    if (narrow.extrapolated) fits.push_back({narrow.drift - wide.drift, narrow.slope, wide.slope});
  }
  return fits;
}

}  // namespace

bool includes(const Cone& outer, const Cone& inner) {
  require_comparable(outer, inner);
  const std::optional<std::vector<Fit>> fits = conditions(outer, inner);
  if (!fits) return false;
  const bool shared = same_shape(outer.shape, inner.shape);
  std::optional<LinearPart> ratio;
  for (const Fit& fit : *fits) {
    if (shared || fit.radius == 0) {
      if (!fits_by_triangle(*outer.shape, fit, 1)) return false;
    } else if (!fits_by_multiplier(*outer.shape, *inner.shape, fit)) {
      // Sets that touch leave the search no slack, but an exact ratio may still settle them.
      if (!ratio)
        ratio = LinearPart::certified(identity_matrix(outer.shape->size()), inner.shape, outer.shape);
      if (!ratio || !fits_by_triangle(*outer.shape, fit, ratio->gain())) return false;
    }
  }
  return true;
}

}  // namespace ellcone::domain
