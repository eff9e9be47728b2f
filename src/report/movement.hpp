// How one end of a variable's range differs from the same end in a baseline.
#pragma once

#include "ellcone/report.hpp"
#include "report/decimal.hpp"

namespace ellcone::report {

/// Changed: two formulas that cannot be ordered.
enum class Movement { None, Widened, Lost, Narrowed, Gained, Changed };

/// `before` comes from read_json(). Constant ends are compared where there are any, else the formulas.
Movement movement(const VariableBound& before, const VariableBound& now, Side side, double tolerance);

}  // namespace ellcone::report
