#include "report/document.hpp"

#include <algorithm>

namespace ellcone::report {

const std::string& path_of(const FileReport& report, const std::string& file) {
  return file.empty() ? report.path : file;
}

std::string_view source_of(const FileReport& report, const std::string& file) {
  if (file.empty()) return report.source;
  const auto found = std::ranges::find(report.other_sources, file, &SourceFile::path);
  return found == report.other_sources.end() ? std::string_view() : found->text;
}

std::size_t count_warnings(const FileReport& file) {
  return std::ranges::count(file.diagnostics, Severity::Warning, &Diagnostic::severity);
}

bool is_settled(Verdict verdict) {
  return verdict == Verdict::Proved || verdict == Verdict::Unreachable;
}

bool is_failure(const Document& document, const CheckReport& check) {
  if (is_settled(check.verdict)) return false;
  return !document.changes || std::ranges::any_of(*document.changes, [&](const Change& change) {
    return change.check == &check && change.kind == Change::Kind::Regression;
  });
}

ExitCode exit_code(const Document& document) {
  ExitCode worst = document.errors.empty() ? ExitCode::Settled : ExitCode::BadInput;
  const auto raise = [&](bool condition, ExitCode code) {
    worst = condition ? std::max(worst, code) : worst;
  };
  for (const FileReport& file : document.files) {
    raise(file.status == Status::Fault, ExitCode::Fault);
    raise(file.status == Status::BadInput, ExitCode::BadInput);
    raise(document.strict && count_warnings(file) > 0, ExitCode::BadInput);
    if (document.changes) continue;
    for (const CheckReport& check : file.checks) raise(!is_settled(check.verdict), ExitCode::Unsettled);
  }
  if (document.changes) {
    for (const Change& change : *document.changes) {
      raise(change.kind == Change::Kind::Regression, ExitCode::Unsettled);
    }
  }
  return worst;
}

}  // namespace ellcone::report
