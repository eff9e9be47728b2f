// The report for people: each loop's invariant and ranges, then the verdicts.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "report/advice.hpp"
#include "report/choices.hpp"
#include "report/commands.hpp"
#include "report/document.hpp"
#include "report/names.hpp"
#include "report/terminal.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

// What is shown without --verbose.
constexpr std::size_t most_rows = 16;
constexpr std::size_t most_modes = 4;  // of one split
constexpr std::size_t most_matrix_rows = 6;
constexpr std::size_t most_characters = 400;

/// Leaves out the middle of a long list.
std::string abridged(const std::string& formula) {
  constexpr std::size_t longest = 160;
  const std::size_t first = formula.find(", ", longest / 4);
  const std::size_t last = formula.rfind(", ");
  if (formula.size() <= longest || first >= last) return formula;
  return formula.substr(0, first) + ", ..." + formula.substr(last);
}

void show(Terminal& out, const FileReport& file, const Diagnostic& diagnostic) {
  out.diagnostic(path_of(file, diagnostic.file), source_of(file, diagnostic.file), diagnostic);
}

class FileText {
 public:
  FileText(const FileReport& file, const Style& style, Terminal& out)
      : file_(file), style_(style), out_(out) {}

  void write() {
    out_.gap();
    out_.line(0, file_.path + (file_.arithmetic.empty() ? "" : ": results hold for " + file_.arithmetic),
              Colour::Bold);
    if (file_.method != Method::Refined) out_.line(0, fmt::format("method: {}", name_of(file_.method)));
    for (std::size_t i = 0; i < file_.loops.size(); ++i) loop(i);
    out_.gap();
    out_.line(0, file_.exit.reachable ? "exit" : "exit: never reached", Colour::Cyan);
    if (file_.exit.reachable) ranges(file_.exit.bounds, 0, "");
    out_.gap();
    for (const Diagnostic& note : file_.diagnostics) show(out_, file_, note);
    verdicts();
    if (style_.statistics) statistics();
  }

 private:
  std::size_t shown(std::size_t count, std::size_t most) const {
    return style_.verbose ? count : std::min(count, most);
  }

  void left_out(std::size_t count, std::size_t most) {
    const std::size_t hidden = count - shown(count, most);
    if (hidden > 0) out_.line(4, fmt::format("... and {} more (--verbose shows all)", hidden), Colour::Faint);
  }

  /// Cuts at a space, so that no number or character is split.
  std::string clipped(const std::string& text) const {
    const bool whole = style_.verbose || text.size() <= most_characters;
    const std::size_t cut = whole ? std::string::npos : text.rfind(' ', most_characters);
    return cut == std::string::npos ? text : text.substr(0, cut) + " ... (--verbose shows all)";
  }

  void formula(std::size_t indent, const std::string& text) { out_.line(indent, clipped(text)); }

  void rows(const std::vector<std::string>& lines) {
    for (std::size_t i = 0; i < shown(lines.size(), most_rows); ++i) formula(4, lines[i]);
    left_out(lines.size(), most_rows);
  }

  void cone(std::size_t indent, const ConeReport& cone) {
    formula(indent, style_.verbose ? cone.formula : abridged(cone.formula));
    const std::size_t size = cone.matrix_rows.size();
    if (shown(size, most_matrix_rows) < size) {
      out_.line(indent + 2, fmt::format("where Q is {0} by {0} (--verbose shows it)", size), Colour::Faint);
      return;
    }
    for (std::size_t i = 0; i < size; ++i) {
      formula(indent + 2, (i == 0 ? "where Q = " : "          ") + cone.matrix_rows[i]);
    }
  }

  void ranges(const std::vector<VariableBound>& bounds, int loop_line, const std::string& loop_file) {
    if (!bounds.empty()) out_.line(2, "ranges");
    const Ranges all = ranges_of(bounds, style_.verbose);
    for (std::size_t i = 0; i < shown(all.rows.size(), most_rows); ++i) {
      const RangeLine line = advice_.range(all.rows[i], loop_line, loop_file);
      out_.line(4, clipped(line.range) + line.aside);
      for (const std::string& note : line.notes) out_.line(6, note);
    }
    left_out(all.rows.size(), most_rows);
    if (all.unchanged.empty()) return;
    std::string labels;
    for (const RangeRow& row : all.unchanged) labels += (labels.empty() ? "" : ", ") + row.label;
    out_.line(4, "unchanged: " + abridged(labels) + " (--verbose shows their ranges)", Colour::Faint);
  }

  void modes(const std::vector<ModeReport>& all) {
    if (!all.empty()) out_.line(2, "modes");
    std::map<std::size_t, std::vector<const ModeReport*>> splits;
    for (const ModeReport& mode : all) splits[mode.split].push_back(&mode);
    std::size_t printed = 0;
    for (const auto& [number, split] : splits) {
      if (!style_.verbose && printed >= most_rows) break;
      for (std::size_t i = 0; i < shown(split.size(), most_modes); ++i, ++printed) {
        formula(4, mode_line(*split[i], style_.verbose));
        for (const ConeReport& each : split[i]->cones) cone(6, each);
      }
    }
    left_out(all.size(), printed);
  }

  void loop(std::size_t index) {
    const LoopReport& loop = file_.loops[index];
    out_.gap();
    out_.line(0, fmt::format("loop at {}: {}", loop_place(file_, index), loop.text), Colour::Cyan);
    if (!loop.reachable) {
      out_.line(2, "never reached");
      return;
    }
    if (loop.unrolled) out_.line(2, "unrolled");
    if (!loop.cones.empty() || !loop.relations.empty()) out_.line(2, "invariant");
    for (std::size_t i = 0; i < shown(loop.cones.size(), most_rows); ++i) cone(4, loop.cones[i]);
    left_out(loop.cones.size(), most_rows);
    rows(loop.relations);
    ranges(loop.bounds, loop.position.line, loop.file);
    modes(loop.modes);
    trace(index);
  }

  void trace(std::size_t loop) {
    std::size_t number = 0;
    for (const TraceStep& step : file_.trace) {
      if (step.loop != loop) continue;
      if (number++ == 0) out_.line(2, "how it was found");
      out_.line(4, fmt::format("{}. {}: {}", number, name_of(step.kind), step.sentence));
      if (step.cone) cone(7, *step.cone);
      if (!step.certified.empty()) out_.line(7, "certified: " + step.certified, Colour::Faint);
    }
  }

  void choices(const Counterexample& run) {
    for (std::size_t site = 0; site < shown(run.choices.size(), most_sites); ++site) {
      const std::string text = chosen_at(run.choices[site], style_.verbose);
      if (!text.empty()) formula(4, text);
    }
    left_out(run.choices.size(), most_sites);
  }

  void verdicts() {
    const std::string routine = style_.verbose ? "" : routine_checks(file_);
    if (!routine.empty()) out_.message(file_.path, {}, name_of(Verdict::Proved), Colour::Green, routine);
    for (const CheckReport& check : file_.checks) {
      if (style_.verbose || !is_routine(check)) verdict(check);
    }
  }

  void verdict(const CheckReport& check) {
    constexpr std::array colours = {Colour::Green, Colour::Green, Colour::Yellow, Colour::Red};
    out_.message(path_of(file_, check.file), check.position, name_of(check.verdict),
                 colours.at(static_cast<std::size_t>(check.verdict)), claim(check));
    if (const std::string detail = explanation(check); !detail.empty()) out_.line(4, detail);
    if (const std::string hint = advice_.hint(check); !hint.empty()) out_.line(4, hint);
    if (!check.counterexample) return;
    choices(*check.counterexample);
    out_.line(4, "replay: " + replay_command(file_, check, style_), Colour::Faint);
    if (file_.language == Language::C)
      out_.line(4, "as a C file: " + counterexample_command(file_, check, style_), Colour::Faint);
  }

  void statistics() {
    const Statistics& numbers = file_.statistics;
    out_.gap();
    out_.line(0, "statistics", Colour::Cyan);
    for (const auto& [phase, seconds] : numbers.seconds) {
      out_.line(2, fmt::format("{:<16}{:>10.2f} ms", phase, 1000 * seconds));
    }
    const auto count = [&](const char* name, std::size_t value) {
      out_.line(2, fmt::format("{:<16}{:>10}", name, value));
    };
    count("LMIs certified", numbers.lmis_certified);
    count("LMIs refused", numbers.lmis_refused);
    count("SDP calls", numbers.sdp_calls);
    count("search nodes", numbers.search_nodes);
    count("claims refused", numbers.claims_refused);
    passes(numbers.passes);
    out_.gap();
  }

  void passes(const std::vector<PassStatistics>& all) {
    if (all.empty()) return;
    out_.gap();
    out_.line(0, fmt::format("{:<22}{:>6}{:>7}{:>13}", "passes", "runs", "gains", "time"), Colour::Cyan);
    for (const auto& [name, runs, gains, seconds] : all)
      out_.line(2, fmt::format("{:<20}{:>6}{:>7}{:>10.2f} ms", name, runs, gains, 1000 * seconds));
  }

  const FileReport& file_;
  const Style& style_;
  Terminal& out_;
  Advice advice_;
};

}  // namespace

std::string errors_text(const Document& document, const Style& style) {
  Terminal out(style.colour);
  for (const Diagnostic& error : document.errors) out.diagnostic("ellcone", "", error);
  for (const FileReport& file : document.files) {
    if (file.status == Status::Analysed) continue;
    for (const Diagnostic& error : file.diagnostics) show(out, file, error);
  }
  return out.text();
}

std::string warnings_text(const Document& document, const Style& style) {
  Terminal out(style.colour);
  for (const FileReport& file : document.files) {
    // errors_text() has every diagnostic of the other files.
    if (file.status != Status::Analysed) continue;
    for (const Diagnostic& note : file.diagnostics) {
      if (note.severity == Severity::Warning) show(out, file, note);
    }
  }
  return out.text();
}

std::string changes_text(const Document& document, const Style& style) {
  if (!document.changes) return "";
  constexpr std::array colours = {Colour::Red, Colour::Green, Colour::Cyan};
  Terminal out(style.colour);
  for (const Change& change : *document.changes) {
    out.message(change.file.empty() ? change.path : change.file, change.position, name_of(change.kind),
                colours.at(static_cast<std::size_t>(change.kind)), change.message);
  }
  const auto count = [&](Change::Kind kind) {
    return counted(std::ranges::count(*document.changes, kind, &Change::kind), name_of(kind));
  };
  out.line(0, fmt::format("against the baseline: {}, {}", count(Change::Kind::Regression),
                          count(Change::Kind::Improvement)));
  return out.text();
}

std::string summary_text(const Document& document) {
  std::array<std::size_t, names(Verdict{}).size()> verdicts{};
  std::size_t failed = 0;
  std::size_t warnings = 0;
  for (const FileReport& file : document.files) {
    if (file.status != Status::Analysed) ++failed;
    warnings += count_warnings(file);
    for (const CheckReport& check : file.checks) ++verdicts.at(static_cast<std::size_t>(check.verdict));
  }
  if (failed == document.files.size() && failed <= 1) return "";
  std::string text;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i] == 0) continue;
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", verdicts[i], names(Verdict{})[i]);
  }
  if (text.empty()) text = "no checks";
  if (document.files.size() > 1) text = counted(document.files.size(), "file") + ": " + text;
  if (warnings > 0)
    text += "; " + counted(warnings, "warning") + (document.strict ? ", which --strict forbids" : "");
  if (failed > 0) text += "; " + counted(failed, "file") + " not analysed";
  return text + "\n";
}

std::string to_text(const Document& document, const Style& style) {
  Terminal out(style.colour);
  for (const FileReport& file : document.files) {
    if (file.status == Status::Analysed) FileText(file, style, out).write();
  }
  if (document.files.size() > 1 || document.changes) out.gap();
  return out.text() + (style.errors ? errors_text(document, style) : "") + summary_text(document) +
         changes_text(document, style);
}

}  // namespace ellcone::report
