// Which variables a check depends on, to show them when it fails.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "syntax/ast.hpp"

namespace ellcone::run {

struct Read {
  syntax::SymbolId symbol = 0;
  std::optional<std::size_t> element;  ///< Absent for all of them.
  bool operator<(const Read& other) const {
    return std::tie(symbol, element) < std::tie(other.symbol, other.element);
  }
};

/// By CheckId: the variables that the checked text reads, in order of declaration.
std::vector<std::vector<Read>> reads_of_checks(const syntax::Program& program);

}  // namespace ellcone::run
