// The searches for each family of warnings. docs/language.md lists their codes.
#pragma once

#include "syntax/warnings/warnings.hpp"

namespace ellcone::syntax {

using Warnings = std::vector<Diagnostic>;

/// Preprocessor directives, which are comments here.
void warn_of_directives(std::string_view text, const SourceTree& tree, Warnings& warnings);
/// Assignments that declare a variable, seemingly by accident.
void warn_of_declarations(const Program& program, Warnings& warnings);
/// Literals and operators that C parses in another way.
void warn_of_notation(const SourceTree& tree, Warnings& warnings);
/// Arithmetic that is exact here, and that C truncates or rounds.
void warn_of_arithmetic(const Program& program, const Residue& residue, std::span<const CheckReport> checks,
                        Warnings& warnings);

/// Whether the program has a `float` or `double` variable.
bool has_floating_point(const Program& program);

}  // namespace ellcone::syntax
