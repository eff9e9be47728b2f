// The elementary functions of one argument, for which cfg::is_curve holds, in doubles.
#pragma once

#include <cmath>

#include "cfg/graph.hpp"

namespace ellcone::witness {

struct CurvePoint {
  double value = 0;
  double slope = 0;
};

/// Where the function may have any value, it is zero, with a slope that leads back to its domain.
inline CurvePoint curve_point(cfg::Local::Kind kind, double x) {
  using Kind = cfg::Local::Kind;
  switch (kind) {
    case Kind::Sin:
      return {std::sin(x), std::cos(x)};
    case Kind::Cos:
      return {std::cos(x), -std::sin(x)};
    case Kind::Tan:
      return {std::tan(x), 1 + std::tan(x) * std::tan(x)};
    case Kind::Atan:
      return {std::atan(x), 1 / (1 + x * x)};
    case Kind::Exp:
      return {std::exp(x), std::exp(x)};
    case Kind::Log:
      return x > 0 ? CurvePoint{std::log(x), 1 / x} : CurvePoint{0, 1};
    case Kind::Tanh:
      return {std::tanh(x), 1 - std::tanh(x) * std::tanh(x)};
    default:
      return {};
  }
}

}  // namespace ellcone::witness
