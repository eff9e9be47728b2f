// One report for each input, whatever becomes of its analysis.
#pragma once

#include <functional>
#include <vector>

#include "cli/input.hpp"
#include "cli/workers.hpp"

namespace ellcone::cli {

using Analysis = std::function<FileReport(const Input&)>;

/// A .imp program's loops without bounds, and its checks, all unknown.
FileReport outline(const Input& input, Arithmetic real_as);

/// A crash gives a fault. An analysis that outlasts the pool's seconds gives a report that claims nothing,
/// from `outliner` if there is one and else from outline().
std::vector<FileReport> analyse_batch(const std::vector<Input>& inputs, const Analysis& analysis,
                                      Arithmetic real_as, const Pool& pool, const Analysis& outliner = {});

}  // namespace ellcone::cli
