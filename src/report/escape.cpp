#include "report/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>

namespace ellcone::report {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  ///< Zero if the text does not start with valid UTF-8.
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto bytes = static_cast<std::size_t>(std::countl_one(lead));
  if (bytes == 0) return {lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    if ((next & 0xC0) != 0x80) return {};
    code = code << 6 | (next & 0x3F);
  }
  constexpr std::array<char32_t, 5> least = {0, 0, 0x80, 0x800, 0x10000};
  if (code < least.at(bytes) || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, bytes};
}

/// These drive a terminal, reorder or break a line, or are forbidden in XML.
bool is_control(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069) || code == 0xFFFE || code == 0xFFFF;
}

std::string take_printable(std::string_view& text) {
  const auto [code, bytes] = first_character(text);
  const std::string_view raw = text.substr(0, std::max<std::size_t>(bytes, 1));
  text.remove_prefix(raw.size());
  if (bytes > 0 && !is_control(code)) return std::string(raw);
  if (bytes > 1) return fmt::format("\\u{:04x}", static_cast<unsigned>(code));
  return fmt::format("\\x{:02x}", static_cast<unsigned char>(raw.front()));
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) result += take_printable(text);
  return result;
}

std::vector<std::string> printable_characters(std::string_view text) {
  std::vector<std::string> result;
  while (!text.empty()) result.push_back(take_printable(text));
  return result;
}

std::string shell_word(std::string_view text) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_./+-:=").find(static_cast<char>(c)) != std::string::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, plain)) return std::string(text);
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

}  // namespace ellcone::report
