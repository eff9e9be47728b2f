// Phrases that several formats share, and the escaping that keeps a user's text inert.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// Control characters, bidirectional overrides and invalid UTF-8 become escapes such as \x1b.
std::string printable(std::string_view text);
/// The same, one piece for each character of `text`.
std::vector<std::string> printable_characters(std::string_view text);
/// One word for a POSIX shell.
std::string shell_word(std::string_view text);

/// "1 turn", "2 turns".
std::string counted(std::size_t count, std::string_view noun);
/// "path:line:column", or as much of it as is known.
std::string location(std::string_view path, Position position);
/// What a check asks, such as "x <= 1" or "no division by zero in 1 / x".
std::string claim(const CheckReport& check);
/// Why a check is unknown or how it fails; empty if there is nothing to add to the verdict.
std::string explanation(const CheckReport& check);
/// Verdict, claim and explanation as one sentence.
std::string finding(const CheckReport& check);

}  // namespace ellcone::report
