#include "shape/guarded.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "shape/guarded_lmi.hpp"

namespace ellcone::shape {
namespace {

constexpr int most_rounds = 16;
/// A step changes the shapes, and not only their sizes, if its program costs no more than this.
constexpr double work_for_step = 1.5e9;
/// In fewer variables a step may cost less. Such a program is large only if it has many guards, and then
/// seldom succeeds.
constexpr double full_work_dimension = 7;
constexpr double total_work = 5e9;
/// The greatest squared radius of an image that counts as within the unit ball.
constexpr double enough = 1 - 1e-4;
/// What a step aims at. The rest is for the error of its linearisation.
constexpr double aim = 0.998;

Matrix state_part(const GuardedMode& mode) {
  return column_range(mode.map, 0, mode.map.rows());
}

/// Moves the origin to `centre`.
GuardedSystem centred(GuardedSystem system, const Vector& centre) {
  for (GuardedMode& mode : system.modes) {
    const std::size_t one = mode.map.columns() - 1;
    for (Matrix* forms : {&mode.map, &mode.guards}) {
      for (std::size_t i = 0; mode.from && i < forms->rows(); ++i) {
        for (std::size_t j = 0; j < centre.size(); ++j) (*forms)(i, one) += (*forms)(i, j) * centre[j];
      }
    }
    for (std::size_t i = 0; i < centre.size(); ++i) mode.map(i, one) -= centre[i];
  }
  return system;
}

/// Solves P = A P A' / rate + inputs / (1 - rate) by repeated squaring, at the rate that gives the least P.
std::optional<Matrix> invariant_extent(const Matrix& matrix, const Matrix& inputs) {
  std::optional<Matrix> best;
  for (int halvings = 1; halvings < 14; ++halvings) {
    const double slack = std::ldexp(1.0, -halvings);
    Matrix power = 1 / std::sqrt(1 - slack) * matrix;
    Matrix extent = 1 / slack * inputs;
    for (int k = 0; k < 20 && frobenius_norm(power) > 1e-6 && frobenius_norm(power) < 1e8; ++k) {
      extent = extent + sandwich(power, extent);
      power = power * power;
    }
    if (frobenius_norm(power) <= 1e-6 && (!best || trace(extent) < trace(*best))) best = std::move(extent);
  }
  return best;
}

/// An ellipsoid round the box of a mode's inputs and its constant.
Matrix extent_of_inputs(const GuardedMode& mode) {
  const Matrix inputs = column_range(mode.map, mode.from ? mode.map.rows() : 0, mode.map.columns());
  return static_cast<double>(std::max<std::size_t>(inputs.columns() - 1, 1)) * outer_square(inputs);
}

/// How far the origin is from passing the guards, with no input.
double violation(const GuardedMode& mode) {
  double worst = 0;
  for (std::size_t k = 0; k < mode.guards.rows(); ++k)
    worst = std::max(worst, mode.guards(k, mode.guards.columns() - 1));
  return worst;
}

/// The rest point of a stable mode that is nearest to passing that mode's guards.
std::optional<Vector> equilibrium(const GuardedSystem& system) {
  const Matrix identity = scaled_identity(system.dimension);
  std::optional<Vector> best;
  double least = HUGE_VAL;
  for (const GuardedMode& mode : system.modes) {
    if (!mode.from || least == 0 || !invariant_extent(state_part(mode), identity)) continue;
    const std::size_t columns = mode.map.columns();
    Vector point = solve(identity - state_part(mode), column_range(mode.map, columns - 1, columns)).entries();
    const double distance = violation(centred({.modes = {mode}}, point).modes.front());
    if (!(distance < least) || !std::ranges::all_of(point, [](double x) { return std::isfinite(x); }))
      continue;
    least = distance;
    best = std::move(point);
  }
  return best;
}

/// The mean of the invariants of the stable modes that can run at the origin, each on its own.
std::optional<Matrix> first_extent(const GuardedSystem& system) {
  Matrix entries(system.dimension, system.dimension);
  for (const GuardedMode& mode : system.modes) {
    if (!mode.from) entries = std::move(entries) + extent_of_inputs(mode);
  }
  std::map<double, std::vector<Matrix>> by_violation;
  for (const GuardedMode& mode : system.modes) {
    if (!mode.from) continue;
    Matrix inputs = extent_of_inputs(mode) + 0.01 * entries;
    inputs = inputs + scaled_identity(system.dimension, 1e-4 * trace(inputs));
    if (auto extent = invariant_extent(state_part(mode), inputs))
      by_violation[violation(mode)].push_back(*extent + entries);
  }
  return by_violation.empty() ? std::nullopt : std::optional(mean(by_violation.begin()->second));
}

/// Ellipsoids, with the best multipliers for them.
struct Iterate {
  std::vector<Matrix> factors;
  std::vector<ModeInequality> inequalities;
  std::vector<Multipliers> multipliers;
  double level = 0;     ///< The greatest squared radius of an image.
  double log_size = 0;  ///< The mean logarithm of the variables' ranges.
};

class PathFollower {
 public:
  explicit PathFollower(const GuardedSystem& system) : system_(system) {
    const auto size = static_cast<double>(system.dimension);
    allowance_ = work_for_step * std::min(1.0, std::pow(size / full_work_dimension, 3));
    const double entries = size * (size + 1) / 2;
    double unknowns = entries * static_cast<double>(system.locations);
    double multipliers = 0;
    for (const GuardedMode& mode : system.modes) {
      const auto columns = static_cast<double>(mode.map.columns());
      const double own = columns - size + static_cast<double>(mode.guards.rows()) * (size + 1);
      unknowns += std::abs(own);
      multipliers += std::abs(own);
      evaluation_work_ += 1e6 + 100 * (std::abs(own) + 10) * std::pow(columns, 2);
      step_work_ += 10 * entries * std::pow(columns, 2) * (entries + 4 * columns);
    }
    step_work_ += evaluation_work_ + 8 * std::pow(unknowns, 3);
    scaling_work_ = 4 * evaluation_work_ + 16 * std::pow(multipliers, 3);
  }

  double work() const { return work_; }

  std::optional<Iterate> run(const Matrix& extent) {
    if (std::min(step_work_, scaling_work_) > allowance_) return std::nullopt;
    std::optional<Iterate> current = evaluate(Extents(system_.locations, extent));
    double trust = 1;
    for (int round = 0; current && round < most_rounds && work_ < total_work && trust > 0.02; ++round) {
      const std::optional<Extents> extents = step(*current, trust);
      std::optional<Iterate> next = extents ? evaluate(*extents) : std::nullopt;
      const bool holds = current->level < enough;
      if (!next || !(holds ? next->level < enough && next->log_size < current->log_size
                           : next->level < current->level)) {
        trust /= 3;
        continue;
      }
      const bool has_stalled = holds ? current->log_size - next->log_size < 0.02
                                     : current->level - next->level < 0.08 * (next->level - 1);
      current = std::move(next);
      if (has_stalled) break;
    }
    return current && current->level < enough ? current : std::nullopt;
  }

 private:
  std::optional<Iterate> evaluate(const Extents& extents) {
    work_ += evaluation_work_;
    Iterate result;
    for (const Matrix& extent : extents) {
      std::optional<Matrix> factor = padded_cholesky(extent);
      if (!factor) return std::nullopt;
      for (const double range : row_norms(*factor))
        result.log_size += std::log(range) / static_cast<double>(system_.dimension * system_.locations);
      result.factors.push_back(std::move(*factor));
    }
    const sdp::Block ball = multiple_of_identity(system_.dimension, 1);
    for (const GuardedMode& mode : system_.modes) {
      sdp::Problem problem;
      const sdp::Affine level = problem.new_scalar();
      problem.require_nonnegative(level);
      ModeInequality& inequality = result.inequalities.emplace_back(mode, result.factors);
      inequality.require(problem, ball, ball, level);
      problem.minimize(level);
      const std::optional<sdp::Solution> solution = problem.solve();
      if (!solution) return std::nullopt;
      result.level = std::max(result.level, (*solution)(level));
      result.multipliers.push_back(inequality.read(*solution));
    }
    return result;
  }

  /// Lowers the level to the aim, and with what is left shrinks the ellipsoids.
  std::optional<Extents> step(Iterate& from, double trust) {
    const std::size_t size = system_.dimension;
    const bool reshapes = step_work_ <= allowance_;
    work_ += reshapes ? step_work_ : scaling_work_;
    sdp::Problem problem;
    const sdp::Affine level = problem.new_scalar();
    problem.require_nonnegative(level - (from.level < enough ? std::max(aim, from.level) : aim));
    sdp::Affine objective = level;
    std::vector<sdp::Block> shapes;
    for (std::size_t location = 0; location < system_.locations; ++location) {
      shapes.push_back(reshapes ? problem.new_symmetric(size)
                                : multiple_of_identity(size, problem.new_scalar()));
      require_between(problem, shapes.back(), 1 / (1 + trust), 1 + trust);
      for (std::size_t i = 0; i < size; ++i)
        objective.add_scaled(shapes.back()(i, i), -1e-3 / static_cast<double>(size * system_.locations));
    }
    for (std::size_t k = 0; k < system_.modes.size(); ++k) {
      const GuardedMode& mode = system_.modes[k];
      from.inequalities[k].require(problem, shapes[mode.from.value_or(mode.to)], shapes[mode.to], level);
    }
    problem.minimize(objective);
    const std::optional<sdp::Solution> solution = problem.solve();
    if (!solution) return std::nullopt;
    Extents extents;
    for (std::size_t location = 0; location < system_.locations; ++location) {
      const Matrix inverse = solve(value_of(shapes[location], *solution), scaled_identity(size));
      extents.push_back(sandwich(from.factors[location], inverse));
    }
    return extents;
  }

  const GuardedSystem& system_;
  double evaluation_work_ = 0;
  double allowance_ = 0;
  double step_work_ = 0;
  double scaling_work_ = 0;  ///< Of a step that changes only the sizes.
  double work_ = 0;
};

}  // namespace

std::optional<GuardedInvariant> propose_guarded(const GuardedSystem& system, double& work) {
  std::optional<Vector> centre = equilibrium(system);
  if (!centre) return std::nullopt;
  for (double& coordinate : *centre)
    coordinate = to_double(round_decimal(Rational(coordinate), 9, Rounding::Nearest));
  const GuardedSystem moved = centred(system, *centre);
  const std::optional<Matrix> extent = first_extent(moved);
  if (!extent) return std::nullopt;
  PathFollower follower(moved);
  std::optional<Iterate> found = follower.run(*extent);
  work += follower.work();
  if (!found) return std::nullopt;
  GuardedInvariant result{std::move(*centre), {}, std::move(found->multipliers)};
  for (const Matrix& factor : found->factors) result.extents.push_back(outer_square(factor));
  return result;
}

}  // namespace ellcone::shape
