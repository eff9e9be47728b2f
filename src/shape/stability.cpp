#include "shape/stability.hpp"

#include <algorithm>

#include "shape/elimination.hpp"

namespace ellcone::shape {

bool diverges(const Powers& powers) {
  return powers.trend == Powers::Trend::Diverges && powers.estimate() > 1 + radius_doubt;
}

bool is_marginal(const Powers& powers, const SparseMatrix& matrix) {
  if (powers.trend != Powers::Trend::Decays) return powers.trend != Powers::Trend::Transient;
  if (powers.estimate() < 1 - radius_doubt) return false;
  const std::optional<UnitPart> part = unit_part(matrix);
  return part && !part->basis.empty();
}

Stability stability_of(const SparseMatrix& matrix) {
  using enum Stability::Kind;
  constexpr std::size_t most_rows = 256;
  if (matrix.size() == 1) {
    const Rational gain = abs(matrix.front()[0]);
    return {gain < 1 ? Stable : gain == 1 ? Marginal : Unstable, to_double(gain)};
  }
  if (matrix.size() > most_rows || !fits_doubles({matrix})) return {};
  const Problem problem{matrix.size(), {{matrix, {}, identity_matrix(matrix.size())}}};
  const System system(problem, {matrix});
  Frame frame(system);
  const Powers powers = whiten(frame);
  if (diverges(powers)) return {Unstable, powers.estimate()};
  if (is_marginal(powers, matrix))
    return {unit_part(matrix).value_or(UnitPart()).is_defective ? Defective : Marginal, 1};
  return powers.trend == Powers::Trend::Decays ? Stability{Stable, powers.estimate()} : Stability{};
}

}  // namespace ellcone::shape
