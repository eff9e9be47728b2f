// Turns the report on a translation into a report on the C that it came from.
#pragma once

#include "c_map/translation.hpp"
#include "ellcone/report.hpp"

namespace ellcone::c_report {

struct Result {
  FileReport report;
  /// For each of its checks, the check of the translation whose verdict it has.
  std::vector<std::size_t> translated_checks;
};

/// The options under which to analyse a translation.
Options options_for_translation(Options options);

/// `translated` is the report on `translation.program`, under those options.
Result report_on_c(const c::Translation& translation, const FileReport& translated);

bool has_errors(const c::Translation& translation);
/// The translation's files and diagnostics, and no results. It is bad input if there are errors.
FileReport empty_report(const c::Translation& translation);

}  // namespace ellcone::c_report
