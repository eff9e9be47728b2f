// What a program expects from outside its files. A counterexample in C has to supply it.
#pragma once

#include "c_tree/tree.hpp"

namespace ellcone::c {

/// Sets `externals` and `uses_devices`.
void note_externals(const Program& program, Translation& translation);

}  // namespace ellcone::c
