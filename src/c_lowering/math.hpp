// The functions of math.h, and `abs`. Those that IEEE 754 defines exactly are exact. The others may be off by
// four units in the last place, as the built-in functions of .imp may.
#pragma once

#include "c_lowering/emitter.hpp"

namespace ellcone::c {

/// The name without the suffix for its type, if the function is known and takes that many arguments.
std::optional<std::string> math_function(const std::string& name, std::size_t arguments);

Number math_call(Emitter& emit, const std::string& function, std::vector<Number> arguments, Scalar type,
                 const Origin& origin);

}  // namespace ellcone::c
