// Which variables a check depends on, to show them when it fails.
#pragma once

#include <vector>

#include "syntax/ast.hpp"

namespace ellcone::run {

/// By CheckId: the symbols, other than constants, that the checked text reads, in order of declaration.
std::vector<std::vector<syntax::SymbolId>> symbols_read_by_checks(const syntax::Program& program);

}  // namespace ellcone::run
