// Warnings about text that is valid here, but that a C compiler would read in another way or refuse.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "ellcone/report.hpp"
#include "syntax/residue.hpp"

namespace ellcone::syntax {

/// In source order. `checks` has the verdicts, by CheckId: what matters about an assertion depends on
/// whether it failed.
std::vector<Diagnostic> find_warnings(std::string_view text, const Program& program, const Residue& residue,
                                      std::span<const CheckReport> checks);

}  // namespace ellcone::syntax
