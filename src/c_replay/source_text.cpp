#include "c_replay/source_text.hpp"

#include <algorithm>
#include <cctype>

namespace ellcone::c {
namespace {

std::size_t offset_of(std::string_view text, Position position) {
  std::size_t offset = 0;
  for (int line = 1; line < position.line && offset < text.size(); ++line)
    offset = std::min(text.find('\n', offset), text.size() - 1) + 1;
  const auto continues_character = [&] {
    return (static_cast<unsigned char>(text[offset]) & 0xC0U) == 0x80U;
  };
  for (int column = 1; column < position.column && offset < text.size(); ++column) {
    ++offset;
    while (offset < text.size() && continues_character()) ++offset;
  }
  return offset;
}

/// Just past the string or character literal that starts here. A lone quote ends with its line.
std::size_t end_of_literal(std::string_view text, std::size_t start) {
  std::size_t at = start + 1;
  while (at < text.size() && text[at] != text[start] && text[at] != '\n') at += text[at] == '\\' ? 2 : 1;
  return at + 1;
}

}  // namespace

bool is_annotation(const Translation& translation, const Origin& origin) {
  const std::string_view text = translation.files.at(origin.file).text;
  const std::size_t offset = offset_of(text, origin.position);
  for (std::size_t at = 0; at <= offset && at < text.size();) {
    const std::string_view next = text.substr(at, 2);
    if (next == "/*" || next == "//") {
      const std::string_view closing = next == "/*" ? "*/" : "\n";
      const std::size_t end = text.find(closing, at + 2);
      if (end > offset) return true;
      at = end + closing.size();
    } else {
      at = text[at] == '"' || text[at] == '\'' ? end_of_literal(text, at) : at + 1;
    }
  }
  return false;
}

std::string_view word_at(const Translation& translation, const Origin& origin) {
  std::string_view text = translation.files.at(origin.file).text;
  text.remove_prefix(offset_of(text, origin.position));
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return {text.begin(), std::ranges::find_if_not(text, is_letter)};
}

bool mentions(const Translation& translation, std::string_view text) {
  return std::ranges::any_of(
      translation.files, [&](const SourceFile& file) { return file.text.find(text) != std::string::npos; });
}

}  // namespace ellcone::c
