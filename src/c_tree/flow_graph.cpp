#include "c_tree/flow_graph.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <string>
#include <utility>

namespace ellcone::c {
namespace {

constexpr std::size_t no_block = std::numeric_limits<std::size_t>::max();

/// The expression that a statement evaluates itself, apart from those of its body.
const Expr* own_expression(const Stmt& stmt) {
  if (stmt.kind == Stmt::Kind::Declare && stmt.variable->initialiser) return &*stmt.variable->initialiser;
  return stmt.expr ? &*stmt.expr : nullptr;
}

bool any_statement_within(const Expr& expr, const std::function<bool(const Stmt&)>& test) {
  return std::ranges::any_of(expr.body, [&](const Stmt& inner) { return any_statement(inner, test); }) ||
         std::ranges::any_of(expr.operands,
                             [&](const Expr& inner) { return any_statement_within(inner, test); });
}

/// Whether control can enter or leave the statement other than at its ends or by `return`.
bool has_jumps(const Stmt& stmt, bool in_loop = false, bool in_switch = false) {
  using enum Stmt::Kind;
  if (stmt.kind == Goto || stmt.kind == Label) return true;
  if (stmt.kind == Break) return !in_loop && !in_switch;
  if (stmt.kind == Continue) return !in_loop;
  if (stmt.kind == Case) return !in_switch;
  return std::ranges::any_of(stmt.body, [&](const Stmt& inner) {
    return has_jumps(inner, in_loop || stmt.kind == While || stmt.kind == DoWhile,
                     in_switch || stmt.kind == Switch);
  });
}

class Flattener {
 public:
  FlowGraph run(const Stmt& body) {
    any_statement(body, [](const Stmt& stmt) {
      const Expr* expr = own_expression(stmt);
      if (expr && any_statement_within(*expr, [](const Stmt& inner) { return has_jumps(inner); })) {
        throw Refusal{stmt.origin,
                      {"a statement expression with a jump in it, in a function that jumps backwards or into "
                       "a block",
                       "make it a function"}};
      }
      return false;
    });
    at_ = fresh(body.origin);
    add(body, {});
    for (const Entry& entry : entries_) {
      for (const Variable* variable : scopes_[entry.to]) {
        if (std::ranges::count(entry.scope, variable) == 0) graph_[entry.from].bypassed.push_back(variable);
      }
    }
    return std::move(graph_);
  }

 private:
  /// Where `break` and `continue` lead, and the block that ends in the enclosing `switch`.
  struct Enclosing {
    std::size_t on_break = no_block;
    std::size_t on_continue = no_block;
    std::size_t selector = no_block;
    const std::vector<const Variable*>* selector_scope = nullptr;
  };

  /// A jump to a label or a case, with the variables that are in scope where it starts.
  struct Entry {
    std::size_t from;
    std::size_t to;
    std::vector<const Variable*> scope;
  };

  std::size_t fresh(const Origin& origin) {
    graph_.emplace_back().origin = origin;
    return graph_.size() - 1;
  }

  std::size_t labelled(const std::string& label) {
    if (!labels_.contains(label)) labels_[label] = fresh({});
    return labels_[label];
  }

  /// Ends the current block with a jump, and goes on in another.
  void jump(std::size_t target, std::size_t next) {
    graph_[at_].successors = {target};
    at_ = next;
  }

  void test(const Stmt& stmt, std::size_t yes, std::size_t no) {
    graph_[at_].successors = {yes};
    if (!stmt.expr) return;
    Stmt& choice = graph_[at_].choice.emplace();
    choice.kind = Stmt::Kind::If;
    choice.origin = stmt.origin;
    choice.expr = stmt.expr;
    graph_[at_].successors.push_back(no);
  }

  void add(const Stmt& stmt, const Enclosing& enclosing) {
    using enum Stmt::Kind;
    if (!has_jumps(stmt)) {
      if (stmt.kind == Block && stmt.body.empty()) return;
      graph_[at_].statements.push_back(stmt);
      if (stmt.kind == Declare) scope_.push_back(stmt.variable);
      if (stmt.kind == Return) at_ = fresh(stmt.origin);
      return;
    }
    switch (stmt.kind) {
      case Block:
        return add_block(stmt, enclosing);
      case If:
        return add_if(stmt, enclosing);
      case While:
      case DoWhile:
        return add_loop(stmt, enclosing);
      case Switch:
        return add_switch(stmt, enclosing);
      case Case:
        return add_case(stmt, enclosing);
      case Label: {
        const std::size_t block = labelled(stmt.label);
        graph_[block].origin = stmt.origin;
        scopes_[block] = scope_;
        return jump(block, block);
      }
      case Goto: {
        const std::size_t block = labelled(stmt.label);
        entries_.push_back({at_, block, scope_});
        return jump(block, fresh(stmt.origin));
      }
      default:
        return jump(stmt.kind == Break ? enclosing.on_break : enclosing.on_continue, fresh(stmt.origin));
    }
  }

  void add_block(const Stmt& stmt, const Enclosing& enclosing) {
    const std::size_t depth = scope_.size();
    for (const Stmt& inner : stmt.body) add(inner, enclosing);
    scope_.resize(depth);
  }

  void add_if(const Stmt& stmt, const Enclosing& enclosing) {
    const std::size_t yes = fresh(stmt.origin), no = fresh(stmt.origin), after = fresh(stmt.origin);
    test(stmt, yes, no);
    at_ = yes;
    add(stmt.body[0], enclosing);
    jump(after, no);
    add(stmt.body[1], enclosing);
    jump(after, after);
  }

  void add_loop(const Stmt& stmt, Enclosing enclosing) {
    const std::size_t head = fresh(stmt.origin), body = fresh(stmt.origin);
    enclosing.on_continue = fresh(stmt.origin);
    enclosing.on_break = fresh(stmt.origin);
    jump(stmt.kind == Stmt::Kind::While ? head : body, head);
    test(stmt, body, enclosing.on_break);
    at_ = body;
    add(stmt.body[0], enclosing);
    jump(enclosing.on_continue, enclosing.on_continue);
    add(stmt.body[1], enclosing);
    jump(head, enclosing.on_break);
  }

  void add_switch(const Stmt& stmt, Enclosing enclosing) {
    const std::vector<const Variable*> scope = scope_;
    enclosing.selector = at_;
    enclosing.selector_scope = &scope;
    enclosing.on_break = fresh(stmt.origin);
    Stmt& choice = graph_[at_].choice.emplace();
    choice.kind = Stmt::Kind::Switch;
    choice.origin = stmt.origin;
    choice.expr = stmt.expr;
    at_ = fresh(stmt.origin);
    add(stmt.body[0], enclosing);
    jump(enclosing.on_break, enclosing.on_break);

    BasicBlock& selector = graph_[enclosing.selector];
    if (std::ranges::none_of(selector.choice->body, [](const Stmt& label) { return label.values.empty(); })) {
      Stmt& otherwise = selector.choice->body.emplace_back();
      otherwise.kind = Stmt::Kind::Case;
      otherwise.origin = stmt.origin;
      selector.successors.push_back(enclosing.on_break);
    }
  }

  void add_case(const Stmt& stmt, const Enclosing& enclosing) {
    // The way from the selector has a block of its own, since it alone may pass declarations.
    const std::size_t way = fresh(stmt.origin), block = fresh(stmt.origin);
    graph_[enclosing.selector].choice->body.push_back(stmt);
    graph_[enclosing.selector].successors.push_back(way);
    graph_[way].successors = {block};
    entries_.push_back({way, block, *enclosing.selector_scope});
    scopes_[block] = scope_;
    jump(block, block);
  }

  FlowGraph graph_;
  std::size_t at_ = 0;
  std::map<std::string, std::size_t> labels_;
  std::vector<const Variable*> scope_;
  std::map<std::size_t, std::vector<const Variable*>> scopes_;
  std::vector<Entry> entries_;
};

std::vector<std::size_t> reverse_postorder(const FlowGraph& graph) {
  std::vector<std::size_t> order;
  std::vector<bool> seen(graph.size());
  seen[0] = true;
  // Successors are taken last first, so that the order follows the source where it can.
  std::vector<std::pair<std::size_t, std::size_t>> path{{0, graph[0].successors.size()}};
  while (!path.empty()) {
    auto& [block, left] = path.back();
    if (left == 0) {
      order.push_back(block);
      path.pop_back();
    } else if (const std::size_t next = graph[block].successors[--left]; !seen[next]) {
      seen[next] = true;
      path.emplace_back(next, graph[next].successors.size());
    }
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace

FlowGraph flow_graph_of(const Stmt& body) {
  return Flattener().run(body);
}

Dominance::Dominance(const FlowGraph& graph)
    : order(reverse_postorder(graph)),
      rank(graph.size(), no_block),
      parent(graph.size(), no_block),
      predecessors(graph.size()),
      loop(graph.size()) {
  for (std::size_t place = 0; place < order.size(); ++place) {
    rank[order[place]] = place;
    for (const std::size_t next : graph[order[place]].successors) predecessors[next].push_back(order[place]);
  }

  parent[0] = 0;
  for (bool changed = true; changed;) {
    changed = false;
    for (const std::size_t block : order) {
      if (block == 0) continue;
      std::size_t common = predecessors[block].front();
      for (std::size_t other : predecessors[block]) {
        while (parent[other] != no_block && other != common) {
          std::size_t& lower = rank[other] > rank[common] ? other : common;
          lower = parent[lower];
        }
      }
      changed = std::exchange(parent[block], common) != common || changed;
    }
  }

  for (const std::size_t head : order) {
    std::vector<std::size_t> open;
    for (const std::size_t from : predecessors[head]) {
      if (dominates(head, from)) open.push_back(from);
    }
    if (!open.empty()) loop[head].insert(head);
    while (!open.empty()) {
      const std::size_t block = open.back();
      open.pop_back();
      if (loop[head].insert(block).second) {
        open.insert(open.end(), predecessors[block].begin(), predecessors[block].end());
      }
    }
  }
}

bool Dominance::dominates(std::size_t above, std::size_t below) const {
  while (rank[below] > rank[above]) below = parent[below];
  return below == above;
}

bool any_statement(const Stmt& stmt, const std::function<bool(const Stmt&)>& test) {
  const Expr* expr = own_expression(stmt);
  return test(stmt) || (expr && any_statement_within(*expr, test)) ||
         std::ranges::any_of(stmt.body, [&](const Stmt& inner) { return any_statement(inner, test); });
}

bool any_expression(const Stmt& stmt, const std::function<bool(const Expr&)>& test) {
  const Expr* expr = own_expression(stmt);
  return (expr && any_expression(*expr, test)) ||
         std::ranges::any_of(stmt.body, [&](const Stmt& inner) { return any_expression(inner, test); });
}

bool any_expression(const Expr& expr, const std::function<bool(const Expr&)>& test) {
  const auto within = [&](const auto& inner) { return any_expression(inner, test); };
  return test(expr) || std::ranges::any_of(expr.operands, within) || std::ranges::any_of(expr.body, within);
}

}  // namespace ellcone::c
