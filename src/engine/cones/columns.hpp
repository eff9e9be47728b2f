// Finds the forms through which variables enter a vector.
#pragma once

#include <map>

#include "numeric/linear_form.hpp"

namespace ellcone::engine {

/// Variables with parallel columns act as one form, whose range can be far less than the sum of theirs.
/// Returns each direction, with a leading one, and its form.
inline std::map<SparseVector, LinearForm> parallel_columns(const std::map<Var, SparseVector>& columns) {
  std::map<SparseVector, LinearForm> groups;
  for (const auto& [var, column] : columns) {
    const Rational& lead = column.front().value;
    groups[Rational(1 / lead) * column].terms.add(var, lead);
  }
  return groups;
}

}  // namespace ellcone::engine
