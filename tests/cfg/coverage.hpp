// Follows an interpreter's run through a graph, in intervals, to see that the transitions cover it.
#pragma once

#include <string>

#include "cfg/graph.hpp"
#include "run/interpreter.hpp"

namespace ellcone::cfg {

struct Coverage {
  std::size_t events = 0;  ///< Visits to heads, checks and the exit.
  std::string gap;         ///< The first of them that no transition covers; empty if there is none.
};

/// Entry values are arbitrary, so the program must declare all its variables.
Coverage cover_run(const syntax::Program& program, const Graph& graph, run::Choices& choices,
                   run::Intermediates intermediates);

}  // namespace ellcone::cfg
