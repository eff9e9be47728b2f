// The integer terms in doubles. Their derivatives are those of their trends, since a staircase has none that
// could guide a search.
#pragma once

#include "witness/model.hpp"

namespace ellcone::witness {

struct IntegerResult {
  double value = 0;
  double by_first = 0;
  double by_second = 0;
};

IntegerResult integer_term(const Local& term, double a, double b);

}  // namespace ellcone::witness
