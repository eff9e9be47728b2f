// Finds the `float` and `double` scalars that only ever hold integers, such as a counter. Sums and products
// of integers are integers, and so is every rounding of one. The errors of such a variable are then integers
// too, and so are zero for as long as it is small.
#pragma once

#include <set>

#include "syntax/ast.hpp"

namespace ellcone::cfg {

std::set<syntax::SymbolId> whole_floats(const syntax::Program& program);

}  // namespace ellcone::cfg
