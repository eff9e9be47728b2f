// What one invocation has to report, and the formats that it can take.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// One difference from a baseline.
struct Change {
  enum class Kind { Regression, Improvement, Note };
  Kind kind = Kind::Note;
  std::string path;
  Position position;
  std::string subject;                 ///< Names the check or bound, without any line number.
  std::string message;                 ///< Old beside new.
  const CheckReport* check = nullptr;  ///< In the current report; null for a bound or a file.
  std::string file;                    ///< Where `position` is, if that is not in `path`.
};

struct Document {
  std::vector<FileReport> files;
  std::vector<Diagnostic> errors;              ///< Of the invocation itself, such as bad usage.
  std::optional<std::vector<Change>> changes;  ///< Present when there is a baseline.
  bool strict = false;                         ///< A warning counts as bad input.
};

struct Style {
  bool colour = false;
  bool verbose = false;
  bool statistics = false;
  bool errors = true;           ///< Off when standard error shows them beside the report.
  std::string search_options;   ///< What to pass again to find the same runs, each after a space.
  std::string project_options;  ///< Likewise, to read a C file in the same way.
};

enum class ExitCode { Settled = 0, Unsettled = 1, BadInput = 2, Fault = 3 };

/// The path and the text that the `file` of a loop, check or diagnostic stands for. The text may be empty.
const std::string& path_of(const FileReport& report, const std::string& file);
std::string_view source_of(const FileReport& report, const std::string& file);

ExitCode exit_code(const Document& document);
std::size_t count_warnings(const FileReport& file);
bool is_settled(Verdict verdict);
/// Whether a check counts against the run: it is unsettled, and no baseline knew that.
bool is_failure(const Document& document, const CheckReport& check);

std::string to_text(const Document& document, const Style& style = {});
std::string to_json(const Document& document, const Style& style = {});
std::string to_sarif(const Document& document);
std::string to_junit(const Document& document);

/// Parts of the text report, for standard error when the report itself goes elsewhere.
std::string errors_text(const Document& document, const Style& style);
std::string warnings_text(const Document& document, const Style& style);
std::string changes_text(const Document& document, const Style& style);
std::string summary_text(const Document& document);

}  // namespace ellcone::report
