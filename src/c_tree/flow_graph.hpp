// The control-flow graph of a function whose jumps do not nest, with its dominators and natural loops.
// Dominators are found by the iteration of Cooper, Harvey and Kennedy ("A Simple, Fast Dominance Algorithm").
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <vector>

#include "c_tree/tree.hpp"

namespace ellcone::c {

struct BasicBlock {
  Origin origin;                 ///< Of its label, or of the loop that it heads.
  std::vector<Stmt> statements;  ///< No jump enters one, and only a `return` leaves one.
  /// An If with no body, whose successors are the two sides; or a Switch whose body is a Case for each
  /// successor. Without a choice the block has one successor, or ends the function.
  std::optional<Stmt> choice;
  std::vector<std::size_t> successors;
  /// A `goto` that ends the block passes the declarations of these, and so leaves them without a value.
  std::vector<const Variable*> bypassed;
};

/// The entry is block 0.
using FlowGraph = std::vector<BasicBlock>;

/// Throws a Refusal if a jump enters or leaves a statement expression.
FlowGraph flow_graph_of(const Stmt& body);

/// What the entry can reach of a graph.
struct Dominance {
  explicit Dominance(const FlowGraph& graph);

  bool dominates(std::size_t above, std::size_t below) const;
  /// Whether the edge goes against `order`. The graph is reducible if each such target dominates its source.
  bool retreats(std::size_t from, std::size_t to) const { return rank[to] <= rank[from]; }

  std::vector<std::size_t> order;                      ///< Reverse postorder.
  std::vector<std::size_t> rank;                       ///< Each block's place in it.
  std::vector<std::size_t> parent;                     ///< The immediate dominator.
  std::vector<std::vector<std::size_t>> predecessors;  ///< One for each edge.
  std::vector<std::set<std::size_t>> loop;             ///< The natural loop that each block heads, if any.
};

/// Whether `test` holds of a statement or an expression at any depth, initialisers included.
bool any_statement(const Stmt& stmt, const std::function<bool(const Stmt&)>& test);
bool any_expression(const Stmt& stmt, const std::function<bool(const Expr&)>& test);
bool any_expression(const Expr& expr, const std::function<bool(const Expr&)>& test);

}  // namespace ellcone::c
