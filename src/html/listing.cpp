#include "html/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <string_view>

#include "html/badge.hpp"
#include "html/escape.hpp"
#include "report/advice.hpp"
#include "report/choices.hpp"
#include "report/words.hpp"

namespace ellcone::html {
namespace {

using namespace std::string_view_literals;

/// A longer line, such as a large matrix, scrolls instead of wrapping.
constexpr std::size_t longest_wrapped_line = 240;
/// A longer formula appears in the loop's panel only.
constexpr std::size_t longest_inline_formula = 90;

constexpr std::array keywords = {"assert"sv, "assume"sv, "break"sv, "choose"sv, "const"sv, "continue"sv,
                                 "double"sv, "else"sv,   "float"sv, "for"sv,    "from"sv,  "havoc"sv,
                                 "if"sv,     "in"sv,     "int"sv,   "or"sv,     "pick"sv,  "real"sv,
                                 "skip"sv,   "to"sv,     "while"sv};

/// These may also be names, and are marked only where no assignment or operator shows that they are.
constexpr std::array unreserved_words = {"bool"sv,  "int8"sv,   "int16"sv,  "int32"sv,  "int64"sv, "return"sv,
                                         "uint8"sv, "uint16"sv, "uint32"sv, "uint64"sv, "void"sv};

bool is_name_byte(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 || code == '_' || std::isalnum(code) != 0;
}

/// Marks keywords and comments, a line at a time. It must take any text, so it cannot use the parser.
class Highlighter {
 public:
  std::string line(std::string_view text) {
    rest_ = text;
    std::string html;
    while (!rest_.empty()) html += token();
    return html;
  }

 private:
  std::string token() {
    if (in_block_comment_ || rest_.starts_with("/*")) {
      const std::size_t end = rest_.find("*/", in_block_comment_ ? 0 : 2);
      in_block_comment_ = end == std::string_view::npos;
      return "<i>" + take(in_block_comment_ ? rest_.size() : end + 2) + "</i>";
    }
    if (rest_.starts_with("//") || rest_.starts_with('#')) return "<i>" + take(rest_.size()) + "</i>";
    const std::string_view word(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name_byte));
    if (std::ranges::find(keywords, word) != keywords.end() || is_unreserved_keyword(word))
      return "<b>" + take(word.size()) + "</b>";
    return take(std::max<std::size_t>(word.size(), 1));
  }

  bool is_unreserved_keyword(std::string_view word) const {
    if (std::ranges::find(unreserved_words, word) == unreserved_words.end()) return false;
    const std::string_view next =
        rest_.substr(std::min(rest_.find_first_not_of(" \t", word.size()), rest_.size()));
    if (next.empty() || is_name_byte(next.front()) || next.front() == '(' || next.front() == '&') return true;
    const bool assigns = next.find('=') < 2 || next.starts_with("++") || next.starts_with("--");
    return word == "return" && !assigns && next.find_first_of(";-+![.") == 0;
  }

  std::string take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return escape(taken);
  }

  std::string_view rest_;
  bool in_block_comment_ = false;
};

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
    items += fmt::format("<div>{}:{}: <code>{}</code></div>\n", check.position.line, check.position.column,
                         escape(report::claim(check)));
  }
  if (items.empty()) return "";
  return fmt::format("<details><summary>{} {}</summary>\n{}</details>", badge(Verdict::Proved),
                     report::routine_checks(file), items);
}

std::string diagnostic_note(const Diagnostic& diagnostic) {
  const Position& at = diagnostic.position;
  return fmt::format("<div>{} {}{}{}</div>", badge(diagnostic.severity),
                     at.line == 0 ? "" : fmt::format("{}:{}: ", at.line, at.column),
                     escape(report::coded_message(diagnostic)),
                     diagnostic.hint.empty() ? "" : "<br>hint: " + escape(diagnostic.hint));
}

std::map<int, std::string> notes_by_line(const FileReport& file, bool verbose) {
  std::map<int, std::string> notes;
  for (const Diagnostic& diagnostic : file.diagnostics) {
    notes[diagnostic.position.line] += diagnostic_note(diagnostic);
  }
  for (std::size_t i = 0; i < file.loops.size(); ++i) {
    notes[file.loops[i].position.line] += loop_note(file.loops[i], i);
  }
  std::map<int, int> checks_on_line;
  for (const CheckReport& check : file.checks) ++checks_on_line[check.position.line];
  report::Advice advice;
  for (const CheckReport& check : file.checks) {
    if (!verbose && report::is_routine(check)) continue;
    notes[check.position.line] +=
        check_note(check, checks_on_line[check.position.line] == 1, advice.hint(check));
  }
  if (!verbose) notes[0] += routine_note(file);
  return notes;
}

}  // namespace

std::string listing(const FileReport& file, bool verbose) {
  std::map<int, std::string> notes = notes_by_line(file, verbose);
  Highlighter highlighter;
  std::string lines;
  std::string_view rest = file.source;
  for (int line = 1; !rest.empty(); ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), text.size() + 1));
    lines += fmt::format("<li><code class=\"line{}\">{}</code>",
                         text.size() > longest_wrapped_line ? " long" : "", highlighter.line(text));
    if (const auto note = notes.extract(line)) lines += R"(<div class="notes">)" + note.mapped() + "</div>";
    lines += "</li>\n";
  }
  // What is left concerns the whole file, or the place after its last line.
  std::string unplaced;
  for (const auto& [line, note] : notes) unplaced += note;
  return fmt::format(
      "<div class=\"listing\" role=\"region\" aria-label=\"Source\" "
      "tabindex=\"0\">\n<ol>\n{}</ol>\n{}</div>\n",
      lines, unplaced.empty() ? "" : R"(<div class="notes">)" + unplaced + "</div>\n");
}

}  // namespace ellcone::html
