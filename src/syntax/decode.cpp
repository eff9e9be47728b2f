// Finds a file's encoding and line ends.
#include <algorithm>
#include <array>

#include "syntax/limits.hpp"
#include "syntax/parse.hpp"
#include "syntax/unicode.hpp"

namespace ellcone::syntax {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view mark;
  std::size_t unit_size = 1;
  bool big_endian = false;
};

constexpr std::array<Encoding, 5> marked_encodings{{{"\xEF\xBB\xBF"sv, 1, false},
                                                    {"\xFF\xFE\0\0"sv, 4, false},
                                                    {"\0\0\xFE\xFF"sv, 4, true},
                                                    {"\xFF\xFE"sv, 2, false},
                                                    {"\xFE\xFF"sv, 2, true}}};

[[noreturn]] void refuse_binary() {
  throw InputError({1, 1}, "this is a binary file, not a program", "save the program as plain text in UTF-8");
}

Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : marked_encodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Much of any program is ASCII, which in UTF-16 has a zero in every other byte.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (bytes.size() % 2 == 0 && more > bytes.size() / 16 && more > 4 * fewer)
    return {"", 2, zeros[0] > zeros[1]};
  return {};
}

std::u32string from_wide_units(std::string_view bytes, const Encoding& encoding) {
  if (bytes.size() % encoding.unit_size != 0) {
    throw InputError({1, 1},
                     "this UTF-" + std::to_string(8 * encoding.unit_size) + " file ends inside a character",
                     "it may have been cut short, or joined to text in another encoding");
  }
  const auto is_surrogate = [](char32_t unit, char32_t first) {
    return unit >= first && unit < first + 0x400;
  };
  std::u32string text;
  for (; !bytes.empty(); bytes.remove_prefix(encoding.unit_size)) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit_size; ++i) {
      unit = (unit << 8U) |
             static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.unit_size - 1 - i]);
    }
    if (is_surrogate(unit, 0xDC00) && !text.empty() && is_surrogate(text.back(), 0xD800)) {
      text.back() = 0x10000 + ((text.back() - 0xD800) << 10U) + (unit - 0xDC00);
    } else {
      text += unit;
    }
  }
  std::ranges::replace_if(
      text, [](char32_t unit) { return (unit >= 0xD800 && unit <= 0xDFFF) || unit > 0x10FFFF; }, U'\uFFFD');
  return text;
}

bool is_binary(std::u32string_view text) {
  const auto controls =
      std::ranges::count_if(text, [](char32_t c) { return c < U'\t' || (c > U'\r' && c < U' '); });
  return text.find(U'\0') != std::u32string_view::npos ||
         (controls > 2 && static_cast<std::size_t>(controls) > text.size() / 20);
}

/// Whatever an editor shows as a line end must end a `//` comment too.
std::u32string with_plain_line_ends(std::u32string_view text) {
  std::u32string plain;
  plain.reserve(text.size());
  char32_t previous = 0;
  for (const char32_t character : text) {
    const bool ends_line = character == U'\r' || character == U'\u2028' || character == U'\u2029';
    if (character != U'\n' || previous != U'\r') plain += ends_line ? U'\n' : character;
    previous = character;
  }
  return plain;
}

}  // namespace

std::string decode(std::string_view bytes) {
  limits::file_size.enforce(bytes.size(), {1, 1});
  const Encoding encoding = detect_encoding(bytes);
  bytes.remove_prefix(encoding.mark.size());
  std::u32string text = encoding.unit_size == 1 ? from_utf8(bytes) : from_wide_units(bytes, encoding);
  if (text.ends_with(U'\x1A')) text.pop_back();  // DOS marks the end of a file so.
  if (is_binary(text)) refuse_binary();
  return to_utf8(with_plain_line_ends(text));
}

}  // namespace ellcone::syntax
