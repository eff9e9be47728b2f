#include "report/commands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/escape.hpp"

namespace ellcone::report {
namespace {

bool shares_its_line(const FileReport& file, const CheckReport& check) {
  return std::ranges::any_of(file.checks, [&](const CheckReport& other) {
    return &other != &check && other.counterexample && other.position.line == check.position.line;
  });
}

/// The checks of the report's own file come first, so a bare line picks one of those.
std::string check_option(const FileReport& file, const CheckReport& check) {
  std::string place = (check.file.empty() ? "" : check.file + ":") + std::to_string(check.position.line);
  if (shares_its_line(file, check)) place += fmt::format(":{}", check.position.column);
  return "--check " + shell_word(place);
}

}  // namespace

std::string replay_command(const FileReport& file, const CheckReport& check, const Style& style) {
  std::string program = file.path == "<stdin>" ? "FILE" : shell_word(file.path);
  std::string place = fmt::format("--line {}", check.position.line);
  if (file.language == Language::C) {
    program += style.project_options;
    place = check_option(file, check);
  } else if (shares_its_line(file, check)) {
    place += fmt::format(" --column {}", check.position.column);
  }
  return fmt::format("ellcone --format json{1} {0} | ellcone run {0} --replay - {2}", program,
                     style.search_options, place);
}

std::string counterexample_command(const FileReport& file, const CheckReport& check, const Style& style) {
  return fmt::format("ellcone{} {}{} --counterexample counterexample.c {}", style.search_options,
                     shell_word(file.path), style.project_options, check_option(file, check));
}

}  // namespace ellcone::report
