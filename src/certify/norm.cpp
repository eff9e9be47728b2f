#include "certify/norm.hpp"

#include <algorithm>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "certify/quadratic.hpp"
#include "certify/variable_gain.hpp"

namespace ellcone::certify {
namespace {

bool is_zero(const LinearForm& form) {
  return form.is_constant() && form.constant == 0;
}

bool checks_polygon(const TransitionContext& context, const cfg::Local& norm, const LinearForm& radius,
                    const proof::PolygonProof& sides) {
  if (norm.arguments.size() != 2 || !radius.is_constant() || radius.constant < 0) return false;
  const auto reach = squared_reach(sides, norm.weights);
  return reach && *reach <= power(radius.constant, 2) &&
         std::ranges::all_of(sides, [&](const proof::PolygonSide& side) {
           const LinearForm form = side.first * norm.arguments[0] + side.second * norm.arguments[1];
           return context.proves_at_most(form, side.bound, side.proof);
         });
}

}  // namespace

FormVector::FormVector(const std::vector<LinearForm>& rows) : size_(rows.size()) {
  for (Index i = 0; i < rows.size(); ++i) rows_[i] = rows[i];
}

FormVector::FormVector(const proof::ConeClaim& cone, const LinearTransition& transition)
    : size_(cone.variables.size()), implied_(&cone.variables) {
  for (Index i = 0; i < size_; ++i) {
    if (const LinearForm* update = transition.update(cone.variables[i])) {
      rows_[i] = *update - LinearForm::variable(cone.variables[i]);
    }
    if (!is_zero(cone.centre.at(i))) rows_[i].add_scaled(transition.after(cone.centre[i]), -1);
  }
}

void FormVector::spell_out() {
  if (implied_ == nullptr) return;
  for (Index i = 0; i < size_; ++i) rows_[i].terms.add((*implied_)[i], 1);
  implied_ = nullptr;
}

void FormVector::take(const SparseVector& along, const LinearForm& value) {
  if (!along.empty() && along.back().index >= size_)
    throw std::out_of_range("a band does not fit its vector");
  for (const auto& [row, factor] : along) rows_[row].add_scaled(value, -factor);
}

std::optional<SparseMatrix> FormVector::take(const proof::ConeClaim& cone) {
  const auto is_shift = [&](const auto& row) { return restricted(row.second.terms, cone.variables).empty(); };
  if (implied_ != nullptr && *implied_ == cone.variables && std::ranges::all_of(rows_, is_shift)) {
    implied_ = nullptr;
    for (Index i = 0; i < size_; ++i) {
      if (!is_zero(cone.centre.at(i))) rows_[i].add_scaled(cone.centre[i], 1);
    }
    return std::nullopt;
  }
  spell_out();
  SparseMatrix map(size_);
  for (auto& [index, row] : rows_) {
    map[index] = restricted(row.terms, cone.variables);
    LinearForm rest = LinearForm::number(row.constant);
    for (const auto& [var, coefficient] : row.terms) {
      if (!std::ranges::binary_search(cone.variables, var)) rest.terms.add(var, coefficient);
    }
    for (const auto& [place, coefficient] : map[index]) rest.add_scaled(cone.centre.at(place), coefficient);
    row = std::move(rest);
  }
  return map;
}

std::map<Var, SparseVector> FormVector::columns() {
  spell_out();
  std::map<Var, SparseVector> result;
  for (const auto& [index, row] : rows_) {
    for (const auto& [var, coefficient] : row.terms) result[var].add(index, coefficient);
  }
  return result;
}

std::vector<LinearForm> FormVector::rows() {
  spell_out();
  std::vector<LinearForm> result(size_);
  for (const auto& [index, row] : rows_) result[index] = row;
  return result;
}

SparseVector FormVector::constants() const {
  SparseVector result;
  for (const auto& [index, row] : rows_) result.add(index, row.constant);
  return result;
}

std::optional<Rational> FormVector::squared_spread(const SparseMatrix& shape,
                                                   const TransitionContext& context) {
  std::vector<SparseVector> generators{constants()};
  for (const auto& [var, column] : columns()) {
    const Range range = context.range(var);
    if (!range.bounded()) return std::nullopt;
    generators[0].add_scaled(column, range.middle());
    if (range.half_width() != 0) generators.push_back(range.half_width() * column);
  }
  return certify::squared_spread(shape, generators);
}

SparseMatrix diagonal_shape(const std::vector<Rational>& weights) {
  SparseMatrix shape(weights.size());
  for (Index i = 0; i < weights.size(); ++i) shape[i].add(i, weights[i]);
  return shape;
}

LinearForm cone_tangent(const proof::ConeClaim& cone, const SparseVector& direction, const Rational& length) {
  LinearForm tangent = Rational(-length) * cone.radius;
  for (const auto& [place, coefficient] : direction) {
    tangent.terms.add(cone.variables.at(place), coefficient);
    tangent.add_scaled(cone.centre.at(place), -coefficient);
  }
  return tangent;
}

Rational squared_support(const proof::Shape& shape, const SparseVector& direction) {
  const SparseVector image = combine_rows(shape.axes, direction);
  return dot(image, image);
}

std::optional<Rational> squared_reach(const proof::PolygonProof& sides,
                                      const std::vector<Rational>& weights) {
  // Normals that always turn left go all the way round, so each direction lies between two neighbours, and
  // the corner of those two bounds it.
  std::optional<Rational> reach;
  for (std::size_t k = 0; k < sides.size(); ++k) {
    const proof::PolygonSide& a = sides[k];
    const proof::PolygonSide& b = sides[(k + 1) % sides.size()];
    const Rational turn = a.first * b.second - a.second * b.first;
    if (turn <= 0) return std::nullopt;
    const Rational x = (a.bound * b.second - b.bound * a.second) / turn;
    const Rational y = (b.bound * a.first - a.bound * b.first) / turn;
    reach = std::max<Rational>(reach.value_or(0), weights.at(0) * x * x + weights.at(1) * y * y);
  }
  return reach;
}

bool checks_tangent(const proof::ConeClaim& cone, const proof::Constraint& constraint,
                    const Rational& length) {
  const SparseVector direction = restricted(constraint.form, cone.variables);
  const LinearForm rest = LinearForm{constraint.form, 0} - cone_tangent(cone, direction, length);
  return cone.location == constraint.location && length >= 0 &&
         power(length, 2) >= squared_support(*cone.shape, direction) && rest.is_constant() &&
         rest.constant <= constraint.bound;
}

bool NormChecker::is_well_formed(const proof::ConeClaim& cone) {
  const std::size_t size = cone.variables.size();
  const proof::Shape& shape = *cone.shape;
  const auto is_square = [&](const SparseMatrix& matrix) {
    return matrix.size() == size && fits_columns(matrix, size);
  };
  if (std::ranges::adjacent_find(cone.variables, std::greater_equal{}) != cone.variables.end() ||
      cone.centre.size() != size || !is_square(shape.matrix) || !is_square(shape.axes)) {
    return false;
  }
  if (shapes_.contains(&shape)) return true;
  if (!is_symmetric(shape.matrix)) return false;
  SparseMatrix excess = multiply(transpose(shape.axes, size), multiply(shape.matrix, shape.axes));
  for (Index i = 0; i < size; ++i) excess[i].add(i, -1);
  if (!is_semidefinite(excess)) return false;
  shapes_.insert(&shape);
  return true;
}

bool NormChecker::checks_transition(const TransitionContext& context, const proof::ConeClaim& cone,
                                    const proof::NormProof& proof) {
  return checks(context, FormVector(cone, context.transition()), cone.shape->matrix,
                context.transition().after(cone.radius), proof);
}

bool NormChecker::checks_bound(const TransitionContext& context, const proof::NormBound& bound) {
  const cfg::Local& norm = context.transition().locals.at(bound.local);
  if (norm.kind != cfg::Local::Kind::Norm) return false;
  if (const auto* sides = std::get_if<proof::PolygonProof>(&bound.proof)) {
    return checks_polygon(context, norm, bound.radius, *sides);
  }
  const SparseMatrix& shape = *diagonals_.insert(diagonal_shape(norm.weights)).first;
  return checks(context, FormVector(norm.arguments), shape, bound.radius,
                std::get<proof::NormProof>(bound.proof));
}

bool NormChecker::checks(const TransitionContext& context, FormVector vector, const SparseMatrix& shape,
                         const LinearForm& radius, const proof::NormProof& proof) {
  if (proof.quadratic)
    return checks_quadratic(*proof_, context, vector.rows(), shape, radius, *proof.quadratic);
  LinearForm excess = -radius;
  for (const proof::VariableGain& use : proof.variable_gains) {
    if (use.cone >= proof_->cones.size() ||
        !checks_variable_gain(context, proof_->cones[use.cone], shape, use))
      return false;
    for (Index row = 0; row < use.rows.size(); ++row)
      vector.take(SparseVector::unit(row), context.transition().rewritten(use.rows[row]));
    excess.add_scaled(proof_->cones[use.cone].radius, use.gain);
  }
  for (const proof::Band& band : proof.bands) {
    if (band.length < 0 || power(band.length, 2) < squared_norm(shape, band.along) ||
        !context.proves_at_most(band.value - band.radius, 0, band.above) ||
        !context.proves_at_most(-band.value - band.radius, 0, band.below)) {
      return false;
    }
    vector.take(band.along, band.value);
    excess.add_scaled(band.radius, band.length);
  }
  for (const proof::ConeUse& use : proof.cones) {
    const proof::ConeClaim& cone = proof_->cones.at(use.cone);
    if (cone.location != context.transition().from ||
        !checks_gain(cone.shape->matrix, vector.take(cone), shape, use.gain)) {
      return false;
    }
    excess.add_scaled(cone.radius, use.gain);
  }
  const auto spread = vector.squared_spread(shape, context);
  const auto bound = context.upper_bound(excess, proof.closing);
  return spread && bound && bound->value <= 0 && power(bound->value, 2) >= *spread;
}

bool NormChecker::checks_gain(const SparseMatrix& source, const std::optional<SparseMatrix>& map,
                              const SparseMatrix& target, const Rational& gain) {
  if (!map && &source == &target) return gain >= 1;
  auto key = std::make_tuple(&source, &target, gain, map ? *map : identity_matrix(source.size()));
  if (gains_.contains(key)) return true;
  if (!bounds_gain(source, std::get<SparseMatrix>(key), target, gain)) return false;
  gains_.insert(std::move(key));
  return true;
}

}  // namespace ellcone::certify
