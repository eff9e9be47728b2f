// Groups the inputs of a pack that push it in one direction. Such a group enters as one form, whose range is
// often far less than the sum of its terms' ranges.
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
