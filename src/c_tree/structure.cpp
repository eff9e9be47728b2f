#include "c_tree/structure.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "c_tree/flow_graph.hpp"
#include "c_tree/layout.hpp"

namespace ellcone::c {
namespace {

/// The layout recurses once for each block, and splitting can take exponentially many.
constexpr std::size_t most_basic_blocks = 1000;
/// A block of up to so many plain statements is copied to each of its ways in, which saves a jump.
constexpr std::size_t most_copied_statements = 2;

bool gotos_lead_to(const Stmt& stmt, std::set<std::string> ahead) {
  const auto strays = [&](const Stmt& inner) {
    return inner.kind == Stmt::Kind::Goto && !ahead.contains(inner.label);
  };
  if (stmt.body.empty()) return !any_statement(stmt, strays);
  for (auto inner = stmt.body.rbegin(); inner != stmt.body.rend(); ++inner) {
    if (inner->kind == Stmt::Kind::Label) ahead.insert(inner->label);
    if (!gotos_lead_to(*inner, ahead)) return false;
  }
  return true;
}

/// Gives the edges from one block to another a copy of their target.
void split_edge(FlowGraph& graph, std::size_t from, std::size_t to) {
  BasicBlock copy = graph[to];
  std::ranges::replace(graph[from].successors, to, graph.size());
  graph.push_back(std::move(copy));
}

void skip_empty_blocks(FlowGraph& graph) {
  const auto only_jumps = [](const BasicBlock& block) {
    return block.statements.empty() && !block.choice && !block.successors.empty();
  };
  for (BasicBlock& block : graph) {
    for (std::size_t& next : block.successors) {
      // The count ends a cycle of empty blocks.
      for (std::size_t k = 0; k < graph.size() && only_jumps(graph[next]); ++k)
        next = graph[next].successors[0];
    }
  }
}

/// The blocks on the cycles through `head` that pass no earlier block.
std::set<std::size_t> cycles_through(std::size_t head, const FlowGraph& graph, const Dominance& dominance) {
  const auto closure = [&](const auto& neighbours, const auto& allowed) {
    std::set<std::size_t> found{head};
    for (std::vector<std::size_t> open{head}; !open.empty();) {
      const std::size_t block = open.back();
      open.pop_back();
      for (const std::size_t next : neighbours(block)) {
        if (allowed(next) && found.insert(next).second) open.push_back(next);
      }
    }
    return found;
  };
  const std::set<std::size_t> ahead =
      closure([&](std::size_t block) { return graph[block].successors; },
              [&](std::size_t block) { return !dominance.retreats(head, block); });
  return closure([&](std::size_t block) { return dominance.predecessors[block]; },
                 [&](std::size_t block) { return ahead.contains(block); });
}

/// Leaves a loop only the entry at its head. The others lead into a copy of the rest, which ends there.
void split_entries(std::size_t head, FlowGraph& graph, const Dominance& dominance) {
  const std::set<std::size_t> loop = cycles_through(head, graph, dominance);
  std::map<std::size_t, std::size_t> copies;
  for (const std::size_t block : loop) {
    if (block == head) continue;
    copies[block] = graph.size();
    graph.push_back(BasicBlock(graph[block]));
  }
  for (std::size_t block = 0; block < graph.size(); ++block) {
    for (std::size_t& next : graph[block].successors) {
      if (!loop.contains(block) && copies.contains(next)) next = copies[next];
    }
  }
}

void make_reducible(FlowGraph& graph) {
  while (true) {
    const Dominance dominance(graph);
    if (dominance.order.size() > most_basic_blocks) {
      throw Refusal{graph[0].origin,
                    {"this function's jumps make more than " + std::to_string(most_basic_blocks) + " blocks",
                     "write its loops with `while`, or divide it"}};
    }
    const auto head = std::ranges::find_if(dominance.order, [&](std::size_t block) {
      return std::ranges::any_of(dominance.predecessors[block], [&](std::size_t from) {
        return dominance.retreats(from, block) && !dominance.dominates(block, from);
      });
    });
    if (head == dominance.order.end()) return;
    split_entries(*head, graph, dominance);
  }
}

void copy_short_blocks(FlowGraph& graph) {
  const Dominance dominance(graph);
  const auto is_plain = [](const Stmt& stmt) {
    return stmt.kind == Stmt::Kind::Expression || stmt.kind == Stmt::Kind::Return;
  };
  // Going backwards, no copy is copied again.
  for (auto block = dominance.order.rbegin(); block != dominance.order.rend(); ++block) {
    const BasicBlock& own = graph[*block];
    if (own.choice || !dominance.loop[*block].empty() || own.statements.size() > most_copied_statements ||
        !std::ranges::all_of(own.statements, is_plain)) {
      continue;
    }
    const std::vector<std::size_t>& ways = dominance.predecessors[*block];
    for (std::size_t k = 1; k < ways.size(); ++k) split_edge(graph, ways[k], *block);
  }
}

template <class Node>
bool mentions(const Node& node, const Variable* variable) {
  return any_expression(node, [&](const Expr& expr) { return expr.variable == variable; });
}

enum class Access { None, Written, MayBeRead };

Access first_access(const std::vector<Stmt>& statements, const Variable* variable);

Access first_access(const Stmt& stmt, const Variable* variable) {
  using enum Stmt::Kind;
  if (stmt.kind == Block) return first_access(stmt.body, variable);
  if (stmt.kind == Declare && stmt.variable == variable) {
    return variable->initialiser && !mentions(stmt, variable) ? Access::Written : Access::None;
  }
  if (stmt.kind == Expression && stmt.expr->kind == Expr::Kind::Assign &&
      stmt.expr->operands[0].variable == variable && !mentions(stmt.expr->operands[1], variable)) {
    return Access::Written;
  }
  if (stmt.kind == If && !mentions(*stmt.expr, variable)) {
    const Access yes = first_access(stmt.body[0], variable), no = first_access(stmt.body[1], variable);
    if (yes != Access::MayBeRead && no != Access::MayBeRead) return std::min(yes, no);
  }
  return mentions(stmt, variable) ? Access::MayBeRead : Access::None;
}

Access first_access(const std::vector<Stmt>& statements, const Variable* variable) {
  for (const Stmt& stmt : statements) {
    if (const Access access = first_access(stmt, variable); access != Access::None) return access;
  }
  return Access::None;
}

Refusal unset_by_jump(const Variable& variable) {
  return {variable.origin,
          {"a `goto` takes `" + variable.name + "` out of its scope or past its declaration, and it may be " +
               "used afterwards",
           "declare it at the start of the function"}};
}

/// The rewritten function would keep the variable's old value where C leaves it none, so no run may read it.
void require_no_read(const FlowGraph& graph, std::vector<std::size_t> open, const Variable* variable) {
  std::set<std::size_t> seen;
  while (!open.empty()) {
    const std::size_t index = open.back();
    open.pop_back();
    if (!seen.insert(index).second) continue;
    const BasicBlock& block = graph[index];
    const Access access = first_access(block.statements, variable);
    if (access == Access::Written) continue;
    if (access == Access::MayBeRead || (block.choice && mentions(*block.choice, variable))) {
      throw unset_by_jump(*variable);
    }
    open.insert(open.end(), block.successors.begin(), block.successors.end());
  }
}

/// Whether the variable is used outside the scope of a declaration, or declared again inside it.
bool strays_from_scope(const Stmt& stmt, const Variable* variable, bool in_scope) {
  if (stmt.kind == Stmt::Kind::Declare)
    return stmt.variable == variable ? in_scope : !in_scope && mentions(stmt, variable);
  if (!in_scope && stmt.expr && mentions(*stmt.expr, variable)) return true;
  for (const Stmt& inner : stmt.body) {
    if (strays_from_scope(inner, variable, in_scope)) return true;
    in_scope = in_scope || (inner.kind == Stmt::Kind::Declare && inner.variable == variable);
  }
  return false;
}

Stmt initialisation_of(const Stmt& declaration, const Variable* target) {
  Expr object, assignment;
  object.kind = Expr::Kind::Variable;
  object.variable = target;
  assignment.kind = Expr::Kind::Assign;
  object.type = assignment.type = target->type;
  object.origin = assignment.origin = declaration.origin;
  assignment.operands = {object, *target->initialiser};
  Stmt stmt;
  stmt.kind = Stmt::Kind::Expression;
  stmt.origin = declaration.origin;
  stmt.expr = std::move(assignment);
  return stmt;
}

/// Takes a scalar's declarations out of the graph, and puts one without an initialiser at its start.
void hoist(FlowGraph& graph, Variable& variable, const Stmt& body) {
  const Type::Kind kind = variable.type->kind;
  const auto takes_address = [&](const Expr& expr) {
    return expr.kind == Expr::Kind::Address && expr.operands[0].variable == &variable;
  };
  if (kind == Type::Kind::Array || kind == Type::Kind::Struct || kind == Type::Kind::Union ||
      any_expression(body, takes_address)) {
    throw unset_by_jump(variable);
  }
  const auto declares = [&](const Stmt& stmt) { return stmt.variable == &variable; };
  Stmt declaration;
  for (BasicBlock& block : graph) {
    const auto found = std::ranges::find_if(block.statements, declares);
    if (found == block.statements.end()) continue;
    declaration = *found;
    const Access access = first_access(std::vector(found, block.statements.end()), &variable);
    if (access == Access::MayBeRead || mentions(declaration, &variable) ||
        (access == Access::None && block.choice && mentions(*block.choice, &variable))) {
      throw unset_by_jump(variable);
    }
    if (access == Access::None) require_no_read(graph, block.successors, &variable);
    if (variable.initialiser) {
      *found = initialisation_of(declaration, &variable);
    } else {
      block.statements.erase(found);
    }
  }
  variable.initialiser.reset();
  graph[0].statements.insert(graph[0].statements.begin(), declaration);
}

/// Without its block a variable would seem to live on, and a pointer to it would never dangle.
void note_blocks(const Stmt& body, Program& program) {
  std::map<const Variable*, Origin> blocks;
  any_statement(body, [&](const Stmt& block) {
    for (const Stmt& inner : block.body) {
      if (inner.kind == Stmt::Kind::Declare && &block != &body) blocks[inner.variable] = block.origin;
    }
    return false;
  });
  for (Variable& variable : program.variables) {
    if (blocks.contains(&variable)) variable.block = blocks[&variable];
  }
}

Stmt structured(const Stmt& original, Program& program, const Type& truth) {
  note_blocks(original, program);
  FlowGraph graph = flow_graph_of(original);
  std::set<const Variable*> declared;
  for (const BasicBlock& block : graph) {
    for (const Stmt& stmt : block.statements) declared.insert(stmt.variable);
    for (const Variable* variable : block.bypassed) require_no_read(graph, block.successors, variable);
  }

  skip_empty_blocks(graph);
  make_reducible(graph);
  copy_short_blocks(graph);

  const Stmt draft = lay_out(graph, truth);
  for (Variable& variable : program.variables) {
    if (declared.contains(&variable) && strays_from_scope(draft, &variable, false)) {
      hoist(graph, variable, original);
    }
  }
  return lay_out(graph, truth);
}

}  // namespace

bool jumps_nest(const Stmt& body) {
  return gotos_lead_to(body, {});
}

void structure_jumps(Program& program) {
  for (Function& function : program.functions) {
    if (!function.body || jumps_nest(*function.body)) continue;
    Type& truth = program.types.emplace_back();
    truth.kind = Type::Kind::Integer;
    truth.bits = 1;
    truth.bytes = 1;
    truth.is_bool = true;
    try {
      function.body = structured(*function.body, program, truth);
    } catch (const Refusal& refusal) {
      Stmt obstacle;
      obstacle.kind = Stmt::Kind::Unsupported;
      obstacle.origin = refusal.origin;
      obstacle.obstacle = refusal.obstacle;
      function.body->body = {obstacle};
    }
  }
}

}  // namespace ellcone::c
