#include "syntax/unicode.hpp"

#include <array>
#include <bit>
#include <clocale>
#include <cwctype>

namespace ellcone::syntax {
namespace {

/// The least character that takes 1, 2, 3 and 4 bytes, and the first past Unicode.
constexpr std::array<char32_t, 5> first_of_length{0, 0x80, 0x800, 0x10000, 0x110000};

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 0x20);
  return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/// Removes one character from the front.
char32_t take_character(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  bool valid = length >= 2 && length <= 4 && length <= bytes.size();
  char32_t character = lead & (0x7FU >> length);
  for (std::size_t i = 1; valid && i < length; ++i) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    valid = std::countl_one(byte) == 1;
    character = (character << 6U) | (byte & 0x3FU);
  }
  valid = valid && character >= first_of_length[length - 1] && character < first_of_length[length] &&
          (character < 0xD800 || character > 0xDFFF);
  bytes.remove_prefix(valid ? length : 1);
  return valid ? character : from_windows_1252(lead);
}

}  // namespace

std::u32string from_utf8(std::string_view bytes) {
  std::u32string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) text += take_character(bytes);
  return text;
}

std::string to_utf8(std::u32string_view text) {
  constexpr std::array<unsigned, 4> lead_bits{0, 0xC0, 0xE0, 0xF0};
  std::string bytes;
  bytes.reserve(text.size());
  for (const char32_t character : text) {
    unsigned trailing = 0;
    while (trailing < 3 && character >= first_of_length[trailing + 1]) ++trailing;
    bytes += static_cast<char>(lead_bits[trailing] | (character >> (6 * trailing)));
    for (; trailing > 0; --trailing) {
      bytes += static_cast<char>(0x80U | ((character >> (6 * (trailing - 1))) & 0x3FU));
    }
  }
  return bytes;
}

bool is_letter(char32_t character) {
  // The C library's tables, whatever the user's locale. Without them, all that is not ASCII may be in a name.
  static auto* const locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (locale == nullptr || (character >= U'₀' && character <= U'₉')) return true;
  static const wctype_t combining = wctype_l("combining", locale);
  return iswalnum_l(character, locale) != 0 || iswctype_l(character, combining, locale) != 0;
}

char32_t plain_character(char32_t character) {
  if (character < 0x80) return character;
  const auto among = [&](std::u32string_view set) {
    return set.find(character) != std::u32string_view::npos;
  };
  if (among(U"\u2212\u2010\u2011\u2012\u2013")) return U'-';
  if (among(U"\u00D7\u00B7\u2217\u22C5")) return U'*';
  if (among(U"\u00F7\u2215")) return U'/';
  if (character == U'\u2A7D') return U'≤';
  if (character == U'\u2A7E') return U'≥';
  const bool space =
      among(U"\u00A0\u202F\u205F\u2060\u3000\uFEFF") || (character >= 0x2000 && character <= 0x200B);
  return space ? U' ' : character;
}

std::string code_point_name(char32_t character) {
  constexpr std::string_view hexadecimal = "0123456789ABCDEF";
  std::string digits;
  for (; character != 0 || digits.size() < 4; character >>= 4U) {
    digits.insert(digits.begin(), hexadecimal[character & 0xFU]);
  }
  return "U+" + digits;
}

}  // namespace ellcone::syntax
