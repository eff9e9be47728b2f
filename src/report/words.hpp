// Phrases that several formats share.
#pragma once

#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// "1 iteration", "2 iterations".
std::string counted(std::size_t count, std::string_view noun);
/// "path:line:column", or as much of it as is known.
std::string location(std::string_view path, Position position);
/// "line 4", or "line 4 of pid.c" where `file` is not empty.
std::string line_in(const std::string& file, int line);
/// "4:13", or likewise "pid.c:4:13".
std::string place_in(const std::string& file, Position position);
/// Where a loop is. One that a translation holds twice is at "line 4 (copy 1 of 2)".
std::string loop_place(const FileReport& file, std::size_t loop);
/// What a check asks, such as "x <= 1" or "no division by zero in 1 / x".
std::string claim(const CheckReport& check);
/// Why a check is unknown or how it fails; empty if there is nothing to add to the verdict.
std::string explanation(const CheckReport& check);
/// Verdict, claim and explanation as one sentence.
std::string finding(const CheckReport& check);
/// A diagnostic's message, and its code in square brackets if it has one.
std::string coded_message(const Diagnostic& diagnostic);

/// Whether two variables' hints are the same but for naming each its own variable.
bool have_like_hints(const VariableBound& a, const VariableBound& b);

/// Whether it is a safety check that the program did not ask for, and holds. Reports only count those.
bool is_routine(const CheckReport& check);
/// Such as "14 implicit checks (3 division, 11 overflow)"; empty if there are none.
std::string routine_checks(const FileReport& file);

}  // namespace ellcone::report
