// Solvers that misbehave, for the tests of every layer that uses one.
#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "sdp/problem.hpp"

namespace ellcone::sdp {

inline std::vector<std::pair<std::string, Solver>> faulty_solvers() {
  const auto constant = [](double value) -> Solver {
    return [value](const Problem& problem) { return std::vector<double>(problem.unknowns(), value); };
  };
  const auto distorted = [](double even_factor, double odd_factor) -> Solver {
    return [=](const Problem& problem) {
      Answer answer = solve_with_csdp(problem);
      for (std::size_t i = 0; answer && i < answer->size(); ++i) {
        (*answer)[i] *= i % 2 == 0 ? even_factor : odd_factor;
      }
      return answer;
    };
  };
  return {{"fails", [](const Problem&) { return Answer(); }},
          {"too short", [](const Problem&) { return std::vector<double>(); }},
          {"NaN", constant(std::numeric_limits<double>::quiet_NaN())},
          {"infinite", constant(std::numeric_limits<double>::infinity())},
          {"zero", constant(0)},
          {"one", constant(1)},
          {"huge", constant(1e300)},
          {"negated", distorted(-1, -1)},
          {"slightly large", distorted(1.001, 1.001)},
          {"skewed", distorted(3, 0.2)}};
}

}  // namespace ellcone::sdp
