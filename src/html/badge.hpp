// The labels for verdicts and diagnostics.
#pragma once

#include <cstddef>
#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// A sign and a word, so that a verdict never rests on colour. A count above zero goes before the word.
std::string badge(Verdict verdict, std::size_t count = 0);
std::string badge(Severity severity, std::size_t count = 0);

}  // namespace ellcone::html
