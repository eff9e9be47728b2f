// Short pieces of HTML that several parts of the page share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// A sign and a word, so that a verdict never rests on colour. A count above zero goes before the word.
std::string badge(Verdict verdict, std::size_t count = 0);
std::string badge(Severity severity);

/// "1 loop", "2 loops".
std::string counted(std::size_t count, std::string_view noun);

/// The shortest decimal that reads back as this double, so a bound that was rounded outward stays so.
std::string number(double value);

}  // namespace ellcone::html
