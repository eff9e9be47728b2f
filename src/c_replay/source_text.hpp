// What the text of the C files says that the map of a translation does not.
#pragma once

#include <string_view>

#include "c_map/translation.hpp"

namespace ellcone::c {

/// Whether it stands in a comment, as an ACSL assertion does.
bool is_annotation(const Translation& translation, const Origin& origin);

/// The identifier at the origin's position, if there is one.
std::string_view word_at(const Translation& translation, const Origin& origin);

/// Whether some file has this text anywhere.
bool mentions(const Translation& translation, std::string_view text);

}  // namespace ellcone::c
