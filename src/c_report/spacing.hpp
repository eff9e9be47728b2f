// Baselines and fingerprints know a check by its text, so that text must survive a change of layout.
#pragma once

#include <string>
#include <string_view>

namespace ellcone::c_report {

/// A piece of C on one line and without comments. The result depends only on the tokens.
std::string standard_spacing(std::string_view text);

bool is_digit(char byte);
/// Whether it can be part of an identifier or a number.
bool is_word_byte(char byte);

}  // namespace ellcone::c_report
