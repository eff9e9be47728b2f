// Makes assertions that are only just true or only just false.
#pragma once

#include <string>

#include "soundness/generator.hpp"

namespace ellcone::soundness {

/// The draft's source, with each line "@left@right" made into `assert(left <= right + constant);`.
std::string settle_assertions(const Sample& draft);

}  // namespace ellcone::soundness
