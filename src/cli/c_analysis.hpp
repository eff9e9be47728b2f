// The analysis of one C file: translate it, analyse the translation, and put the report in the C's terms.
#pragma once

#include <functional>

#include "cli/arguments.hpp"
#include "cli/input.hpp"

namespace ellcone::cli {

/// Analyses a .imp text, as ellcone::analyze does.
using Analyser = std::function<FileReport(const Input&, const Options&)>;

/// The translation's time counts towards the timeout. Under --counterexample, this fills
/// FileReport::counterexample_source if there is one.
FileReport analyse_c(const std::string& path, const Arguments& arguments, const Options& options,
                     const Analyser& analyser);

}  // namespace ellcone::cli
