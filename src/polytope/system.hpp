// A piecewise affine system in doubles, scaled so that its states are of about unit width.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace ellcone::polytope {

using Vector = std::vector<double>;

constexpr std::size_t most_columns = 16;

/// x' = matrix z + offset + sum w_k generators[k], with |w_k| <= 1, for the z with rows z <= limits.
/// The columns of z are the source's state, if there is a source, and then the transfer's own.
struct Transfer {
  std::optional<std::size_t> from;
  std::size_t to = 0;
  std::size_t columns = 0;
  /// One after another. They start with an upper and a lower bound for each of the transfer's own columns.
  Vector rows;
  Vector limits;
  std::size_t first_invariant =
      0;  ///< The rows from here on hold at the source, whichever transfer is taken.
  std::vector<Vector> matrix;
  Vector offset;
  std::vector<Vector> generators;
  double magnitude = 1;  ///< No entry of z is larger.
};

/// A bound that a cell's polytope starts with. Side 2i bounds x[i], and side 2i + 1 bounds -x[i].
struct Side {
  double bound = 0;
  bool is_proved = false;  ///< If not, it is a guess, and the search must show that it holds.
};

/// A cell with no sides stands for a failed check, which cannot be reached if its x[0] is negative.
struct Cell {
  std::vector<Side> sides;
  bool is_failure() const { return sides.empty(); }
};

struct System {
  std::size_t dimension = 0;
  std::vector<Cell> cells;
  std::vector<Transfer> transfers;
};

}  // namespace ellcone::polytope
