#include "report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "report/escape.hpp"
#include "report/names.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

std::optional<std::string> source_line(std::string_view source, int line) {
  if (line < 1 || source.empty()) return std::nullopt;
  for (; line > 1; --line) {
    const std::size_t end = source.find('\n');
    if (end == std::string_view::npos) return std::nullopt;
    source.remove_prefix(end + 1);
  }
  return std::string(source.substr(0, source.find('\n')));
}

/// The cells that one of printable_characters takes: an escape's length, two for East Asian scripts.
std::size_t width(const std::string& character) {
  if (character.front() == '\\') return character.size();
  const auto lead = static_cast<unsigned char>(character.front());
  return lead >= 0xE3 && lead <= 0xED ? 2 : 1;
}

}  // namespace

void Terminal::append(std::string_view text, Colour colour) {
  constexpr auto codes = std::to_array<const char*>({"", "1", "2", "1;31", "1;32", "1;33", "1;36"});
  if (colour_ && colour != Colour::Plain) {
    text_ += fmt::format("\x1b[{}m{}\x1b[0m", codes.at(static_cast<std::size_t>(colour)), printable(text));
  } else {
    text_ += printable(text);
  }
}

void Terminal::line(std::size_t indent, std::string_view text, Colour colour) {
  text_.append(indent, ' ');
  append(text, colour);
  text_ += '\n';
}

void Terminal::gap() {
  if (!text_.empty() && !text_.ends_with("\n\n")) text_ += '\n';
}

void Terminal::message(std::string_view path, Position position, std::string_view label, Colour colour,
                       std::string_view text) {
  append(location(path, position) + ":", Colour::Bold);
  text_ += ' ';
  append(std::string(label) + ":", colour);
  line(1, text);
}

void Terminal::excerpt(std::string_view source, Position position) {
  std::optional<std::string> raw = source_line(source, position.line);
  if (!raw) return;
  std::ranges::replace(*raw, '\t', ' ');
  const std::vector<std::string> characters = printable_characters(*raw);
  constexpr std::size_t before = 70;
  constexpr std::size_t shown = 100;
  const std::size_t caret = std::min<std::size_t>(std::max(position.column, 1) - 1, characters.size());
  const std::size_t first = caret > before && characters.size() > shown ? caret - before : 0;
  const std::size_t last = std::min(first + shown, characters.size());
  std::string text = first > 0 ? "..." : "";
  std::size_t offset = text.size();
  for (std::size_t i = first; i < last; ++i) {
    text += characters[i];
    if (i < caret) offset += width(characters[i]);
  }
  const std::string number = fmt::format("{:5}", position.line);
  line(0, number + " | " + text + (last < characters.size() ? "..." : ""));
  text_ += std::string(number.size(), ' ') + " | ";
  line(offset, "^", Colour::Green);
}

void Terminal::diagnostic(std::string_view path, std::string_view source, const Diagnostic& diagnostic) {
  constexpr std::array colours = {Colour::Red, Colour::Yellow, Colour::Cyan};
  message(path, diagnostic.position, name_of(diagnostic.severity),
          colours.at(static_cast<std::size_t>(diagnostic.severity)), coded_message(diagnostic));
  if (diagnostic.severity != Severity::Note) excerpt(source, diagnostic.position);
  if (!diagnostic.hint.empty()) line(2, "hint: " + diagnostic.hint);
}

}  // namespace ellcone::report
