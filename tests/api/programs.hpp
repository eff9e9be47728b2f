// Reading test programs and the reports on them.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "ellcone/ellcone.hpp"

namespace ellcone::testing {

inline const std::filesystem::path tests_folder = std::filesystem::path(ELLCONE_SOURCE_DIR) / "tests";

inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// The programs below a folder of tests/, as paths from that folder without the extension.
inline std::vector<std::string> programs_in(const std::string& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(tests_folder / folder)) {
    if (entry.path().extension() != ".imp") continue;
    names.push_back(entry.path().lexically_relative(tests_folder / folder).replace_extension().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

inline std::string test_name(const ::testing::TestParamInfo<std::string>& info) {
  std::string name = info.param;
  std::replace(name.begin(), name.end(), '/', '_');
  return name;
}

inline std::string line_of(const std::string& text, int number) {
  std::istringstream lines(text);
  std::string line;
  for (int k = 0; k < number; ++k) std::getline(lines, line);
  return line;
}

inline FileReport analysed(const std::string& text, const Options& options = {}) {
  FileReport report = analyze(text, "test.imp", options);
  EXPECT_EQ(report.status, Status::Analysed) << report.diagnostics.front().message << "\n" << text;
  EXPECT_EQ(report.statistics.claims_refused, 0U) << text;
  return report;
}

/// Infinite where there is no bound.
inline std::pair<double, double> range_of(const std::vector<VariableBound>& bounds, const std::string& name) {
  for (const VariableBound& bound : bounds) {
    if (bound.name == name) return {bound.low.value_or(-HUGE_VAL), bound.high.value_or(HUGE_VAL)};
  }
  return {-HUGE_VAL, HUGE_VAL};
}

}  // namespace ellcone::testing
