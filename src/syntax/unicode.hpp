// UTF-8, in and out.
#pragma once

#include <string>
#include <string_view>

namespace ellcone::syntax {

/// A byte that is no part of valid UTF-8 is read as Windows-1252, which extends Latin-1.
std::u32string from_utf8(std::string_view bytes);
std::string to_utf8(std::u32string_view text);
/// "U+00B2".
std::string code_point_name(char32_t character);

}  // namespace ellcone::syntax
