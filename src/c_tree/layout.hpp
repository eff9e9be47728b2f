// Writes a reducible flow graph as nested statements. structure.hpp names the method.
#pragma once

#include "c_tree/flow_graph.hpp"

namespace ellcone::c {

/// A Block whose jumps nest. Declarations stay in their basic blocks, so one may be out of scope at a use.
/// `truth` is the type of a negated condition.
Stmt lay_out(const FlowGraph& graph, const Type& truth);

}  // namespace ellcone::c
