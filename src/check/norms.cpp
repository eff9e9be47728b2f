#include "check/norms.hpp"

#include <algorithm>

#include "check/matrices.hpp"
#include "check/quadratic.hpp"
#include "check/variable_gain.hpp"

namespace ellcone::check {

/// A vector of forms, kept as a constant vector and a vector of coefficients for each variable.
class Norms::Columns {
 public:
  explicit Columns(Work& work) : work_(work), constant_(work) {}

  void add_to_row(Index row, const LinearForm& form) {
    for (const auto& [var, coefficient] : form.terms) column(var).add(row, coefficient);
    if (form.constant != 0) constant_.add(row, form.constant);
  }

  /// Adds along * form.
  void add(const SparseVector& along, const LinearForm& form) {
    for (const auto& [var, coefficient] : form.terms) column(var).add(along, coefficient);
    if (form.constant != 0) constant_.add(along, form.constant);
  }

  /// Subtracts K (variables - centre), and returns the columns of K.
  SparseMatrix take(const proof::ConeClaim& cone) {
    work_.charge(cone.variables.size(), 100);
    SparseMatrix taken(cone.variables.size());
    for (std::size_t i = 0; i < taken.size(); ++i) {
      if (const auto node = columns_.extract(cone.variables[i])) taken[i] = node.mapped().vector();
    }
    for (std::size_t i = 0; i < taken.size(); ++i) add(taken[i], cone.centre[i]);
    return taken;
  }

  /// Vectors g such that, by the transition's ranges, this is g_0 + sum w_k g_k with every |w_k| <= 1.
  SparseMatrix generators(const Transition& transition) const {
    SparseMatrix result(1);
    Sum middle = constant_;
    for (const auto& [var, sum] : columns_) {
      const SparseVector along = sum.vector();
      if (along.empty()) continue;
      const Range& range = transition.range(var);
      require(range.bounded(), "a variable that no cone or band covers has no bounded range");
      middle.add(along, range.middle());
      result.push_back(Sum(work_).add(along, range.half_width()).vector());
    }
    result.front() = middle.vector();
    return result;
  }

  /// Each variable's coefficients, with the constants as those of Quadratic::one.
  std::map<Var, SparseVector> by_variable() const {
    std::map<Var, SparseVector> result{{Quadratic::one, constant_.vector()}};
    for (const auto& [var, sum] : columns_) result[var] = sum.vector();
    return result;
  }

 private:
  Sum& column(Var var) { return columns_.try_emplace(var, work_).first->second; }

  Work& work_;
  Sum constant_;
  std::map<Var, Sum> columns_;
};

const proof::ConeClaim& Norms::cone_at(cfg::LocationId location, proof::ConeId id) const {
  const std::vector<proof::ConeClaim>& cones = setting_.proof.cones;
  require(id < cones.size() && cones[id].location == location, "it uses a cone that does not hold there");
  return cones[id];
}

void Norms::check_shape(const proof::ConeClaim& cone) {
  const proof::Shape& shape = *cone.shape;
  const std::size_t size = cone.variables.size();
  require(cone.centre.size() == size && is_square(shape.matrix, size) && is_square(shape.axes, size),
          "its variables, centre and shape differ in size");
  if (shapes_.contains(&shape)) return;
  require(transpose(shape.matrix, size) == shape.matrix, "its matrix is not symmetric");
  Work& work = setting_.work;
  const SparseMatrix whitened = congruence(transpose(shape.axes, size), shape.matrix, work);
  require(is_semidefinite(scaled_difference(1, whitened, identity_matrix(size), work), work),
          "its axes do not cover its matrix: axes' Q axes - I is not semidefinite");
  shapes_.insert(&shape);
}

void Norms::check_cone_after(const Transition& transition, const proof::ConeClaim& cone,
                             const proof::NormProof& proof) {
  if (check_translation(transition, cone, proof)) return;
  Columns vector(setting_.work);
  for (Index i = 0; i < cone.variables.size(); ++i) {
    vector.add_to_row(i, transition.after(LinearForm::variable(cone.variables[i]) - cone.centre[i]));
  }
  check_norm(transition, vector, cone.shape->matrix, transition.after(cone.radius), proof);
}

/// A step of a wide walk moves one variable. K is then the identity, and only that row need be written out.
bool Norms::check_translation(const Transition& transition, const proof::ConeClaim& cone,
                              const proof::NormProof& proof) {
  if (proof.quadratic || !proof.variable_gains.empty() || !proof.bands.empty() || proof.cones.size() != 1 ||
      proof.cones.front().gain != 1)
    return false;
  const proof::ConeClaim& source = cone_at(transition.original().from, proof.cones.front().cone);
  setting_.work.charge(cone.variables.size(), 10);
  if (&source != &cone) return false;
  const auto is_own = [&](const Entry& term) {
    return std::ranges::binary_search(cone.variables, term.index);
  };
  Columns step(setting_.work);
  for (Index i = 0; i < cone.variables.size(); ++i) {
    if (!cone.centre[i].is_constant()) return false;
    if (!transition.updates(cone.variables[i])) continue;
    const LinearForm variable = LinearForm::variable(cone.variables[i]);
    const LinearForm move = transition.after(variable) - variable;
    if (std::ranges::any_of(move.terms, is_own)) return false;
    step.add_to_row(i, move);
  }
  check_norm(transition, step, cone.shape->matrix, transition.after(cone.radius) - cone.radius,
             {.closing = proof.closing});
  return true;
}

void Norms::check_norm_bound(Transition& transition, const proof::NormBound& bound) {
  const std::vector<cfg::Local>& locals = transition.original().locals;
  require(bound.local < locals.size() && locals[bound.local].kind == cfg::Local::Kind::Norm,
          "that local is not a norm");
  transition.require_known(bound.radius.terms);
  const cfg::Local& norm = locals[bound.local];
  if (const auto* proof = std::get_if<proof::NormProof>(&bound.proof)) {
    Columns vector(setting_.work);
    SparseMatrix shape;
    for (Index i = 0; i < norm.arguments.size(); ++i) {
      vector.add_to_row(i, transition.rewritten(norm.arguments[i]));
      shape.push_back(SparseVector::unit(i, norm.weights.at(i)));
    }
    check_norm(transition, vector, *diagonals_.insert(std::move(shape)).first, bound.radius, *proof);
  } else {
    check_polygon(transition, norm, bound.radius, std::get<proof::PolygonProof>(bound.proof));
  }
  transition.add_norm_bound(transition.rewritten(LinearForm::variable(cfg::first_local + bound.local)) -
                            bound.radius);
}

/// By the triangle inequality, the norm is at most the prices of the parts taken out plus the norm of the
/// rest.
void Norms::check_norm(const Transition& transition, Columns& vector, const SparseMatrix& shape,
                       const LinearForm& radius, const proof::NormProof& proof) {
  if (proof.quadratic) return check_quadratic(transition, vector, shape, radius, *proof.quadratic);
  Sum excess(setting_.work);
  excess.add(radius, -1);
  for (const proof::VariableGain& use : proof.variable_gains) {
    const proof::ConeClaim& cone = cone_at(transition.original().from, use.cone);
    within([&] { return "the variable gain from cone " + std::to_string(use.cone); },
           [&] { check_variable_gain(transition, cone, shape, use, setting_.work); });
    for (Index row = 0; row < use.rows.size(); ++row)
      vector.add_to_row(row, -transition.rewritten(use.rows[row]));
    excess.add(cone.radius, use.gain);
  }
  for (const proof::Band& band : proof.bands) {
    within([&] { return "band " + std::to_string(&band - proof.bands.data()); },
           [&] { check_band(transition, shape, band); });
    vector.add(band.along, -band.value);
    excess.add(band.radius, band.length);
  }
  for (const proof::ConeUse& use : proof.cones) {
    const proof::ConeClaim& cone = cone_at(transition.original().from, use.cone);
    within([&] { return "the gain from cone " + std::to_string(use.cone); },
           [&] { check_gain(cone.shape->matrix, vector.take(cone), shape, use.gain); });
    excess.add(cone.radius, use.gain);
  }
  Sum spread(setting_.work);
  for (const SparseVector& row : congruence(vector.generators(transition), shape, setting_.work)) {
    for (const auto& [column, value] : row) spread.add_constant(abs(value));
  }
  const Rational room = -transition.upper_bound(excess.form(), proof.closing).value;
  if (room >= 0 && room * room >= spread.constant()) return;
  throw Refusal("the radius is too small by " + decimal(to_double(sqrt_up(spread.constant(), 30) - room)));
}

/// Each term that is subtracted is at least zero during the transition, and what is left is so everywhere.
void Norms::check_quadratic(const Transition& transition, const Columns& vector, const SparseMatrix& shape,
                            const LinearForm& radius, const proof::QuadraticProof& proof) const {
  require(radius.is_constant() && radius.constant >= 0,
          "the S-procedure needs a constant radius that is not negative");
  Quadratic rest(setting_.work);
  rest.add_product(radius, radius, 1);
  rest.add_squared_norm(vector.by_variable(), shape, -1);
  for (const proof::ConeSlack& slack : proof.slacks) {
    require(slack.weight >= 0, "the weight of a cone is negative");
    const proof::ConeClaim& cone = cone_at(transition.original().from, slack.cone);
    Columns offset(setting_.work);
    for (Index i = 0; i < cone.variables.size(); ++i)
      offset.add_to_row(i, LinearForm::variable(cone.variables[i]) - cone.centre[i]);
    rest.add_squared_norm(offset.by_variable(), cone.shape->matrix, slack.weight);
    rest.add_product(cone.radius, cone.radius, -slack.weight);
  }
  for (const proof::Factor& factor : proof.factors) {
    transition.require_known(factor.form.terms);
    within([&] { return "factor " + std::to_string(&factor - proof.factors.data()); },
           [&] { transition.require_at_most(factor.form, 0, factor.proof); });
  }
  for (const proof::FactorProduct& product : proof.products) {
    require(product.weight >= 0, "the weight of a product is negative");
    require(product.first < proof.factors.size() && product.second < proof.factors.size(),
            "a product names a factor that is not listed");
    rest.add_product(proof.factors[product.first].form, proof.factors[product.second].form, -product.weight);
  }
  require(rest.is_never_negative(), "what the S-procedure leaves is not semidefinite");
}

void Norms::check_band(const Transition& transition, const SparseMatrix& shape,
                       const proof::Band& band) const {
  require(band.along.empty() || band.along.back().index < shape.size(), "it does not fit its vector");
  transition.require_known(band.value.terms);
  transition.require_known(band.radius.terms);
  Sum image(setting_.work);
  for (const auto& [row, value] : band.along) image.add(shape[row], value);
  for (const auto& [row, value] : image.vector()) image.add_constant(value * band.along[row]);
  require(band.length >= 0 && band.length * band.length >= image.constant(), "its length is too small");
  transition.require_at_most(band.value - band.radius, 0, band.above);
  transition.require_at_most(-band.value - band.radius, 0, band.below);
}

void Norms::check_gain(const SparseMatrix& source, SparseMatrix columns, const SparseMatrix& target,
                       const Rational& gain) {
  require(gain >= 0, "it is negative");
  std::tuple key(&source, &target, gain, std::move(columns));
  if (gains_.contains(key)) return;
  Work& work = setting_.work;
  const SparseMatrix image = congruence(std::get<SparseMatrix>(key), target, work);
  require(is_semidefinite(scaled_difference(gain * gain, source, image, work), work),
          "it is too small: gain^2 Q_cone - K' Q K is not semidefinite");
  gains_.insert(std::move(key));
}

/// The normals go all the way round, so any direction is a positive combination of two neighbours, and in
/// that direction the point lies no further out than their corner.
void Norms::check_polygon(const Transition& transition, const cfg::Local& norm, const LinearForm& radius,
                          const proof::PolygonProof& sides) const {
  require(norm.arguments.size() == 2 && !sides.empty() && radius.is_constant() && radius.constant >= 0,
          "a polygon needs sides, a norm of two arguments and a constant radius that is not negative");
  const proof::PolygonSide* last = &sides.back();
  for (const proof::PolygonSide& side : sides) {
    Sum form(setting_.work);
    form.add(norm.arguments[0], side.first).add(norm.arguments[1], side.second);
    transition.require_at_most(transition.rewritten(form.form()), side.bound, side.proof);
    const Rational determinant = last->first * side.second - last->second * side.first;
    require(determinant > 0, "a side of the polygon does not turn left");
    const Rational a = last->bound * side.second - last->second * side.bound;
    const Rational b = last->first * side.bound - last->bound * side.first;
    setting_.work.charge_fractions(10, words(a) + words(b) + words(determinant) + words(radius.constant));
    require(
        norm.weights.at(0) * a * a + norm.weights.at(1) * b * b <= power(radius.constant * determinant, 2),
        "a corner of the polygon lies outside the radius");
    last = &side;
  }
}

void Norms::check_constraint(const proof::Constraint& constraint, const proof::ByCone& reason) const {
  const proof::ConeClaim& cone = cone_at(constraint.location, reason.cone);
  SparseVector direction;
  Sum most(setting_.work);
  for (const auto& [var, coefficient] : constraint.form) {
    if (const auto place = place_of(cone.variables, var)) {
      direction.add(*place, coefficient);
      most.add(cone.centre[*place], coefficient);
    } else {
      most.add(var, coefficient);
    }
  }
  require(reason.length >= 0 &&
              reason.length * reason.length >= squared_image(cone.shape->axes, direction, setting_.work),
          "its length is too small for the cone's axes");
  require(most.add(cone.radius, reason.length).vector().empty(),
          "the bound that the cone gives is not a constant");
  setting_.require_at_most(constraint.form, {most.constant()}, constraint.bound);
}

}  // namespace ellcone::check
