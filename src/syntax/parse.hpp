// From a file's bytes to a checked program.
#pragma once

#include <string>
#include <string_view>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// Valid UTF-8 with "\n" line ends and no byte-order mark. Throws InputError.
std::string decode(std::string_view bytes);

/// `text` comes from decode(). Throws InputError.
Program parse(std::string_view text, Arithmetic real_as = Arithmetic::Real);

}  // namespace ellcone::syntax
