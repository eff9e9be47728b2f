// Compares a report with an earlier one.
#pragma once

#include <vector>

#include "report/document.hpp"

namespace ellcone::report {

/// `baseline` comes from read_json(). `tolerance` is a fraction. The changes point into `files`.
std::vector<Change> compare(const std::vector<FileReport>& baseline, const std::vector<FileReport>& files,
                            double tolerance);

}  // namespace ellcone::report
