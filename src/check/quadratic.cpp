#include "check/quadratic.hpp"

#include "check/matrices.hpp"

namespace ellcone::check {

/// The matrix may be full, so this keeps it within the entries that any other may have.
constexpr std::size_t max_rows = 2000;

Index Quadratic::place(Var var) {
  const auto [found, is_new] = places_.try_emplace(var, static_cast<Index>(rows_.size()));
  require(rows_.size() <= max_rows, "a quadratic form has too many variables");
  if (is_new) rows_.emplace_back(work_);
  return found->second;
}

void Quadratic::add_product(const LinearForm& first, const LinearForm& second, const Rational& weight) {
  const auto placed = [&](const LinearForm& form) {
    Sum sum(work_);
    for (const auto& [var, coefficient] : form.terms) sum.add(place(var), coefficient);
    return sum.add(place(one), form.constant).vector();
  };
  const SparseVector left = placed(first);
  const SparseVector right = placed(second);
  if (left.empty() || right.empty()) return;
  for (const auto& [row, value] : left) rows_[row].add(right, weight * value / 2);
  for (const auto& [row, value] : right) rows_[row].add(left, weight * value / 2);
}

void Quadratic::add_squared_norm(const std::map<Var, SparseVector>& columns, const SparseMatrix& shape,
                                 const Rational& weight) {
  std::vector<Index> places;
  SparseMatrix vectors;
  for (const auto& [var, column] : columns) {
    places.push_back(place(var));
    vectors.push_back(column);
  }
  const SparseMatrix products = congruence(vectors, shape, work_);
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const auto& [j, value] : products[i]) rows_[places[i]].add(places[j], weight * value);
  }
}

bool Quadratic::is_never_negative() const {
  SparseMatrix matrix;
  for (const Sum& row : rows_) matrix.push_back(row.vector());
  return is_semidefinite(matrix, work_);
}

}  // namespace ellcone::check
