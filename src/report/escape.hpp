// Keeps a user's text inert in a terminal, in XML and in a shell.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ellcone::report {

/// Control characters, bidirectional overrides and invalid UTF-8 become escapes such as \x1b.
std::string printable(std::string_view text);
/// The same, one piece for each character of `text`.
std::vector<std::string> printable_characters(std::string_view text);
/// One word for a POSIX shell.
std::string shell_word(std::string_view text);

}  // namespace ellcone::report
