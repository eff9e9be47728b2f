// How the graph treats the indices that are not plain constants. An index is made constant by unrolling where
// that works. Otherwise it is read at run time: a short array is split into a case for each element, a table
// of constants is looked up, and any other array is summarised. Which of these applies is learnt by building
// the graph, and building it again with a new plan whenever one does not.
#pragma once

#include <set>
#include <stdexcept>

#include "syntax/ast.hpp"

namespace ellcone::cfg {

struct IndexPlan {
  std::set<const syntax::Expr*> at_run_time;  ///< The indices that no unrolling makes constant.
  bool unrolls_for_none = false;              ///< Every index with a check counts as one of those.
  std::set<syntax::SymbolId> summarised;

  bool is_at_run_time(const syntax::Expr& index) const {
    return unrolls_for_none || at_run_time.contains(&index);
  }
  bool is_trivial() const { return !unrolls_for_none && at_run_time.empty() && summarised.empty(); }
};

/// An array is indexed at run time, and has too many elements for a case each.
struct NeedsSummary : std::exception {
  explicit NeedsSummary(syntax::SymbolId the_array) : array(the_array) {}
  syntax::SymbolId array;
};

/// The arrays whose elements some running sum seems to subtract, as in `sum += sample - ring[at]`. Only
/// these get a variable for their total, since its guards slow the analysis.
std::set<syntax::SymbolId> arrays_with_running_sums(const syntax::Program& program);

}  // namespace ellcone::cfg
