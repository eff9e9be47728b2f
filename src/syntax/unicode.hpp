// UTF-8, and the classes of characters.
#pragma once

#include <string>
#include <string_view>

namespace ellcone::syntax {

/// A byte that is no part of valid UTF-8 is read as Windows-1252, which extends Latin-1.
std::u32string from_utf8(std::string_view bytes);
std::string to_utf8(std::u32string_view text);
/// A letter, digit or accent of any script, or a subscript digit.
bool is_letter(char32_t character);
/// The character that a typeset sign or space stands for. One for one, so that columns stay right.
char32_t plain_character(char32_t character);
/// "U+00B2".
std::string code_point_name(char32_t character);

}  // namespace ellcone::syntax
