// One report for each input, whatever becomes of its analysis.
#pragma once

#include <functional>
#include <vector>

#include "cli/input.hpp"
#include "cli/workers.hpp"

namespace ellcone::cli {

using Analysis = std::function<FileReport(const Input&)>;

/// A crash gives a fault. An analysis that outlasts the pool's seconds gives a report that claims nothing.
std::vector<FileReport> analyse_batch(const std::vector<Input>& inputs, const Analysis& analysis,
                                      Arithmetic real_as, const Pool& pool);

}  // namespace ellcone::cli
