#include "html/shadow.hpp"

#include <Eigen/Cholesky>

namespace ellcone::html {

std::optional<std::vector<std::vector<double>>> shadow(const ConeReport& cone,
                                                       const std::vector<std::size_t>& kept) {
  const auto size = static_cast<Eigen::Index>(cone.variables.size());
  Eigen::LLT<Eigen::MatrixXd> factor;
  if (!cone.matrix.empty()) {
    Eigen::MatrixXd matrix(size, size);
    for (Eigen::Index row = 0; row < size; ++row) {
      for (Eigen::Index column = 0; column < size; ++column)
        matrix(row, column) = cone.matrix.at(row).at(column);
    }
    if (factor.compute(matrix).info() != Eigen::Success) return std::nullopt;
  }
  std::vector<std::vector<double>> rows;
  for (const std::size_t row : kept) {
    Eigen::VectorXd solved = Eigen::VectorXd::Unit(size, static_cast<Eigen::Index>(row));
    if (!cone.matrix.empty()) solved = factor.solve(solved);
    if (!solved.allFinite()) return std::nullopt;
    rows.emplace_back();
    for (const std::size_t column : kept) rows.back().push_back(solved(static_cast<Eigen::Index>(column)));
  }
  return rows;
}

}  // namespace ellcone::html
