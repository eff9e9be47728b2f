#include "html/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string_view>

#include "html/badge.hpp"
#include "html/escape.hpp"
#include "html/highlighter.hpp"
#include "report/advice.hpp"
#include "report/choices.hpp"
#include "report/document.hpp"
#include "report/words.hpp"

namespace ellcone::html {
namespace {

/// A longer line, such as a large matrix, scrolls instead of wrapping.
constexpr std::size_t longest_wrapped_line = 240;
/// A longer formula appears in the loop's panel only.
constexpr std::size_t longest_inline_formula = 90;

std::string invariant_summary(const LoopReport& loop) {
  if (!loop.reachable) return "never reached";
  if (loop.unrolled) return "unrolled";
  if (loop.cones.empty()) return loop.modes.empty() ? "no cone" : report::counted(loop.modes.size(), "mode");
  const std::string& first = loop.cones.front().formula;
  if (first.size() > longest_inline_formula) return report::counted(loop.cones.size(), "cone");
  const std::string more = loop.cones.size() > 1 ? fmt::format(" and {} more", loop.cones.size() - 1) : "";
  return fmt::format("<code>{}</code>{}", escape(first), more);
}

std::string loop_note(const LoopReport& loop, std::size_t index) {
  return fmt::format(
      R"(<button type="button" class="choose-loop" data-loop="{}"><b>Loop {}:</b> {}</button>)", index,
      index + 1, invariant_summary(loop));
}

/// An assertion alone on its line needs no label.
std::string check_note(const CheckReport& check, bool alone, const std::string& hint) {
  const bool labelled = check.kind != CheckKind::Assertion || !alone;
  const std::string repeated = report::repeated_choices(check);
  return fmt::format("<div>{} {}{}{}{}</div>", badge(check.verdict),
                     labelled ? "<code>" + escape(report::claim(check)) + "</code> " : "",
                     escape(report::explanation(check)), repeated.empty() ? "" : "<br>" + escape(repeated),
                     hint.empty() ? "" : "<br>" + escape(hint));
}

std::string routine_note(const FileReport& file) {
  std::string items;
  for (const CheckReport& check : file.checks) {
    if (!report::is_routine(check)) continue;
    items += fmt::format("<div>{}: <code>{}</code></div>\n",
                         escape(report::place_in(check.file, check.position)), escape(report::claim(check)));
  }
  if (items.empty()) return "";
  return fmt::format("<details><summary>{} {}</summary>\n{}</details>", badge(Verdict::Proved),
                     report::routine_checks(file), items);
}

std::string diagnostic_note(const Diagnostic& diagnostic) {
  const Position& at = diagnostic.position;
  return fmt::format("<div>{} {}{}{}</div>", badge(diagnostic.severity),
                     at.line == 0 ? "" : escape(report::place_in(diagnostic.file, at)) + ": ",
                     escape(report::coded_message(diagnostic)),
                     diagnostic.hint.empty() ? "" : "<br>hint: " + escape(diagnostic.hint));
}

using NotesByLine = std::map<int, std::string>;

/// By the `file` of what they are about, so the report's own comes first. Each file with a check has an
/// entry.
std::map<std::string, NotesByLine> notes_by_file(const FileReport& file, bool verbose) {
  std::map<std::string, NotesByLine> notes{{"", {}}};
  for (const Diagnostic& diagnostic : file.diagnostics) {
    notes[diagnostic.file][diagnostic.position.line] += diagnostic_note(diagnostic);
  }
  for (std::size_t i = 0; i < file.loops.size(); ++i) {
    notes[file.loops[i].file][file.loops[i].position.line] += loop_note(file.loops[i], i);
  }
  std::map<std::pair<std::string, int>, int> checks_on_line;
  for (const CheckReport& check : file.checks) ++checks_on_line[{check.file, check.position.line}];
  report::Advice advice;
  for (const CheckReport& check : file.checks) {
    NotesByLine& own = notes[check.file];
    if (!verbose && report::is_routine(check)) continue;
    own[check.position.line] +=
        check_note(check, checks_on_line[{check.file, check.position.line}] == 1, advice.hint(check));
  }
  return notes;
}

/// Takes the notes that have a line to stand under.
std::string numbered_lines(std::string_view rest, Language language, NotesByLine& notes) {
  Highlighter highlighter(language);
  std::string lines;
  for (int line = 1; !rest.empty(); ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), text.size() + 1));
    lines += fmt::format("<li><code class=\"line{}\">{}</code>",
                         text.size() > longest_wrapped_line ? " long" : "", highlighter.line(text));
    if (const auto note = notes.extract(line)) lines += R"(<div class="notes">)" + note.mapped() + "</div>";
    lines += "</li>\n";
  }
  return "<ol>\n" + lines + "</ol>\n";
}

}  // namespace

std::string listing(const FileReport& file, bool verbose) {
  std::string sources;
  // What concerns the whole program, or the place after a last line.
  std::string unplaced;
  for (auto& [path, notes] : notes_by_file(file, verbose)) {
    if (!path.empty()) sources += "<h2>" + escape(path) + "</h2>\n";
    sources += numbered_lines(report::source_of(file, path), file.language, notes);
    for (const auto& [line, note] : notes) unplaced += note;
  }
  if (!verbose) unplaced += routine_note(file);
  return fmt::format(
      "<div class=\"listing\" role=\"region\" aria-label=\"Source\" tabindex=\"0\">\n{}{}</div>\n", sources,
      unplaced.empty() ? "" : R"(<div class="notes">)" + unplaced + "</div>\n");
}

}  // namespace ellcone::html
