// How a program's loops nest, and what each leaves alone. The text says both, whatever was unrolled.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "cfg/graph.hpp"

namespace ellcone::query {

class LoopNest {
 public:
  LoopNest(const syntax::Program& program, const cfg::Graph& graph);

  /// For a ghost that counts a loop's iterations: 1 if that is an outermost loop, 2 for the next one in.
  std::size_t depth_of_counter(Var ghost) const { return counter_depths_.at(ghost); }
  /// The names in scope at the loop's head that the loop never assigns.
  std::set<std::string> unchanged_by(syntax::LoopId loop) const;
  /// The names in scope at the exit that nothing assigns from the first loop on. None if there is no loop.
  std::set<std::string> unchanged_at_exit() const;

 private:
  /// A loop and its body, with the statements numbered in the order of the text.
  struct Extent {
    std::size_t first = 0;
    std::size_t last = 0;
    std::size_t depth = 0;
  };
  void visit(const syntax::Stmt& stmt, std::size_t depth);
  std::set<std::string> unassigned(const std::vector<syntax::SymbolId>& scope, std::size_t first,
                                   std::size_t last) const;

  const syntax::Program& program_;
  std::size_t statements_ = 0;
  std::vector<Extent> loops_;
  std::vector<std::vector<std::size_t>> assignments_;  ///< By symbol, in increasing order.
  std::map<Var, std::size_t> counter_depths_;
};

}  // namespace ellcone::query
