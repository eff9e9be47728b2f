// Turns a `goto` that leads backwards, or into a block, into loops and nested statements. Generated code is
// full of such jumps, and the translator follows only those that lead forwards and outwards. The method is
// that of Peterson, Kasami and Tokura, in Ramsey's form ("Beyond Relooper", 2022): the dominator tree of the
// flow graph becomes the nesting of the statements. A loop with several entries is first given one by
// copying blocks.
#pragma once

#include "c_tree/tree.hpp"

namespace ellcone::c {

/// Whether each `goto` leads to a later label of a Block that encloses it.
bool jumps_nest(const Stmt& body);

/// Makes that so in every function, and leaves alone those in which it is. A function that cannot be
/// rewritten gets an Unsupported body.
void structure_jumps(Program& program);

}  // namespace ellcone::c
