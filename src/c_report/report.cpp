#include "c_report/report.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <tuple>

#include "c_report/spacing.hpp"
#include "c_report/views.hpp"

namespace ellcone::c_report {
namespace {

constexpr std::size_t most_boundaries_of_copies = 4;

/// The checks of the translation that make up one check of the C.
struct Copies {
  c::CheckOrigin origin;
  bool is_of_c = true;
  std::vector<std::size_t> checks;
};

/// In source order.
std::vector<Copies> copies_of_checks(const SourceMap& map, const std::vector<CheckReport>& checks) {
  std::map<std::tuple<std::size_t, std::array<int, 6>, CheckKind, bool>, Copies> sorted;
  for (std::size_t id = 0; id < checks.size(); ++id) {
    const CheckReport& check = checks[id];
    std::vector<c::CheckOrigin> origins = map.checks(check.position.line, check.kind);
    const bool is_of_c = !origins.empty();
    const bool holds = check.verdict == Verdict::Proved || check.verdict == Verdict::Unreachable;
    if (!is_of_c && !holds) origins.push_back({check.kind, check.kind, map.origin(check.position.line)});
    for (const c::CheckOrigin& each : origins) {
      const auto& [file, at, begin, end] = each.origin;
      const std::array place{at.line, at.column, end.line, end.column, begin.line, begin.column};
      sorted.try_emplace({file, place, each.kind, is_of_c}, Copies{each, is_of_c})
          .first->second.checks.push_back(id);
    }
  }
  std::vector<Copies> all;
  all.reserve(sorted.size());
  for (auto& [key, copies] : sorted) all.push_back(std::move(copies));
  return all;
}

/// The worst verdict comes first, and of two counterexamples the shorter.
std::pair<int, std::size_t> rank_of(const CheckReport& check) {
  constexpr std::array by_verdict = {2, 3, 1, 0};
  return {by_verdict.at(static_cast<std::size_t>(check.verdict)),
          check.counterexample ? check.counterexample->turns : 0};
}

/// "Violated" promises that the compiled program fails here. A run of the translation that does not show as
/// much leaves the check unknown.
void doubt(CheckReport& check, bool is_of_c) {
  check.verdict = Verdict::Unknown;
  check.hint = "`ellcone import` shows the translation";
  if (!is_of_c) {
    check.reason = "a run fails a check that the translation needs here, though the C itself has none";
  } else if (check.kind == CheckKind::Finite) {
    check.reason = "an operand may be an infinity or a NaN, which C allows but the analysis does not follow";
    check.hint = "assume a range for the input, or test it with isfinite first";
  } else {
    check.reason =
        "a run of the translation fails it, but that run rests on something that the translation cannot "
        "know, such as the sign of a zero";
  }
}

class CheckMerger {
 public:
  CheckMerger(const SourceMap& map, const FileReport& translated, const Views& views, Runs& runs)
      : map_(map), checks_(translated.checks), views_(views), runs_(runs), names_(map, visible(translated)) {}

  void add(Copies copies, Result& result) const {
    const c::Origin& origin = copies.origin.origin;
    std::ranges::stable_sort(copies.checks, {}, [&](std::size_t id) { return rank_of(checks_[id]); });
    std::size_t decisive = copies.checks.front();
    CheckReport check{.kind = copies.origin.kind,
                      .position = origin.position,
                      .end = origin.end,
                      .text = map_.text(origin),
                      .verdict = checks_[decisive].verdict,
                      .reason = names_.prose(checks_[decisive].reason),
                      .hint = names_.prose(checks_[decisive].hint),
                      .file = map_.file(origin)};
    for (const std::size_t id : copies.checks) {
      for (Boundary& boundary : views_.boundaries(checks_[id])) {
        if (check.boundaries.size() < most_boundaries_of_copies)
          check.boundaries.push_back(std::move(boundary));
      }
      const std::optional<Counterexample>& run = checks_[id].counterexample;
      if (!run || check.counterexample || !copies.is_of_c || check.kind == CheckKind::Finite) continue;
      check.counterexample = runs_.counterexample(*run, id);
      if (check.counterexample) decisive = id;
    }
    if (check.verdict == Verdict::Violated && !check.counterexample) doubt(check, copies.is_of_c);
    result.report.checks.push_back(std::move(check));
    result.translated_checks.push_back(decisive);
  }

 private:
  /// A check has no list of what is in scope, so its reason uses the names that the ranges have.
  static std::vector<std::string> visible(const FileReport& translated) {
    std::vector<std::string> names;
    for (const LoopReport& loop : translated.loops) {
      for (const VariableBound& bound : loop.bounds) names.push_back(bound.name);
    }
    return names;
  }

  const SourceMap& map_;
  const std::vector<CheckReport>& checks_;
  const Views& views_;
  Runs& runs_;
  Names names_;
};

/// Reads the declarations, of which no line has two. Temporaries count only if the C has no floating-point
/// variable of its own.
std::string arithmetic_of_c(const SourceMap& map) {
  std::array<bool, 2> own{};
  std::array<bool, 2> any{};
  std::istringstream program(map.translation().program);
  for (std::string line; std::getline(program, line);) {
    std::string_view rest = line;
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
    if (!rest.starts_with("float ") && !rest.starts_with("double ")) continue;
    const std::size_t format = rest.starts_with("float ") ? 0 : 1;
    rest.remove_prefix(rest.find(' ') + 1);
    any.at(format) = true;
    if (map.variable({rest.begin(), std::ranges::find_if_not(rest, is_word_byte)}) != nullptr)
      own.at(format) = true;
  }
  const auto [has_float, has_double] = own[0] || own[1] ? own : any;
  if (has_float) return has_double ? "IEEE 754 binary32 and IEEE 754 binary64" : "IEEE 754 binary32";
  return has_double ? "IEEE 754 binary64" : "C's integer types";
}

void add_diagnostics(const SourceMap& map, const FileReport& translated, FileReport& report) {
  const Names names(map, {});
  for (Diagnostic diagnostic : translated.diagnostics) {
    // Only the warnings about how a .imp text reads have a code.
    if (!diagnostic.code.empty()) continue;
    const bool is_limit = diagnostic.message.find("the limit o") != std::string::npos;
    if (translated.status == Status::BadInput && !is_limit) {
      report.status = Status::Fault;
      diagnostic.message = "internal fault: line " + std::to_string(diagnostic.position.line) +
                           " of the translation was refused: " + diagnostic.message;
      diagnostic.hint = "please report this, with the program";
    } else {
      diagnostic.message = (is_limit ? "once translated, " : "") + names.prose(diagnostic.message);
      diagnostic.hint = names.prose(diagnostic.hint);
    }
    const c::Origin origin = map.origin(diagnostic.position.line);
    diagnostic.position = origin.position;
    diagnostic.file = map.file(origin);
    report.diagnostics.push_back(std::move(diagnostic));
  }
}

}  // namespace

Options options_for_translation(Options options) {
  options.real_as = Arithmetic::Real;
  options.quote_names = true;
  return options;
}

bool has_errors(const c::Translation& translation) {
  return std::ranges::count(translation.diagnostics, Severity::Error, &Diagnostic::severity) > 0;
}

FileReport empty_report(const c::Translation& translation) {
  const SourceFile& first = translation.files.at(0);
  return {.path = first.path,
          .status = has_errors(translation) ? Status::BadInput : Status::Analysed,
          .source = first.text,
          .exit = {.reachable = true},
          .diagnostics = translation.diagnostics,
          .language = Language::C,
          .other_sources = {translation.files.begin() + 1, translation.files.end()}};
}

Result report_on_c(const c::Translation& translation, const FileReport& translated) {
  const SourceMap map(translation);
  Result result{empty_report(translation)};
  FileReport& report = result.report;
  report.status = translated.status;
  report.method = translated.method;
  report.statistics = translated.statistics;
  add_diagnostics(map, translated, report);
  if (report.status != Status::Analysed) return result;

  Runs runs(map, translated.checks.size());
  const Views views(map, translated, runs);
  report.arithmetic = arithmetic_of_c(map);
  report.loops = views.loops();
  report.exit = views.exit();
  report.trace = views.trace();
  report.certificate = translated.certificate;
  const CheckMerger merger(map, translated, views, runs);
  for (Copies& copies : copies_of_checks(map, translated.checks)) merger.add(std::move(copies), result);
  return result;
}

}  // namespace ellcone::c_report
