// The C definitions of the functions that stand for inputs, assumptions and assertions.
#pragma once

#include <string>

namespace ellcone::c {

/// Whether the function's two arguments are the ends of the range that its result lies in.
bool takes_range(const std::string& function);

/// Whether it is an assertion that a library does not supply.
bool is_assertion_function(const std::string& function);

/// Empty unless Frama-C's header declares the function.
std::string frama_c_prototype(const std::string& function);

/// One line of C, or nothing for any other function. It uses the names that runtime.hpp defines.
std::string definition_of(const std::string& function);

}  // namespace ellcone::c
