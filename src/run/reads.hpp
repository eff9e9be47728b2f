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

/// The variables that the checked text reads in this statement, in order of declaration. For an index, those
/// of the index alone.
std::vector<Read> reads_of_check(const syntax::Program& program, const syntax::Stmt& stmt,
                                 syntax::CheckId check);
/// All that the statement itself reads, without the statements inside it.
std::vector<Read> reads_of(const syntax::Program& program, const syntax::Stmt& stmt);

}  // namespace ellcone::run
