// The ranges of a loop's head or of the exit, as lines of text.
#pragma once

#include <string>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// One variable, or several like elements of a vector.
struct RangeRow {
  std::string label;    ///< "x" or "v[0..15]".
  std::string range;    ///< What follows the label, such as "in [0, 100], reached 0 and 100".
  std::string lacking;  ///< "no upper bound" or "no lower bound", if it has just the other one.
  VariableBound first;  ///< Of the variables that it stands for.
};

struct Ranges {
  std::vector<RangeRow> rows;
  std::vector<RangeRow> unchanged;  ///< Those to fold away, as the loop never changes them.
};

/// Unless `verbose`, a long list joins the like elements of a vector, and unchanged rows are set apart if
/// that saves a line.
Ranges ranges_of(const std::vector<VariableBound>& bounds, bool verbose);

/// Such as "when on == 1: room in [18.1, 21.5]". The mode's cones are left to the caller.
std::string mode_line(const ModeReport& mode, bool verbose);

}  // namespace ellcone::report
