#include "c_tree/layout.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <utility>

namespace ellcone::c {
namespace {

Stmt statement_at(Stmt::Kind kind, const Origin& origin, std::string label = {}) {
  Stmt stmt;
  stmt.kind = kind;
  stmt.origin = origin;
  stmt.label = std::move(label);
  return stmt;
}

class Layout {
 public:
  Layout(const FlowGraph& graph, const Type& truth)
      : graph_(graph),
        truth_(truth),
        dominance_(graph),
        follow_choice_(graph.size()),
        follow_loop_(graph.size()),
        is_inline_(graph.size()) {
    for (const std::size_t block : dominance_.order) {
      if (block != 0) place(block);
    }
  }

  Stmt run() {
    Stmt body = statement_at(Stmt::Kind::Block, graph_[0].origin);
    write(0, {}, body.body);
    return body;
  }

 private:
  /// The blocks that control comes to by running off the end, by `break` and by `continue`. Running off the
  /// end with no `next` leaves the function.
  struct Exits {
    std::optional<std::size_t> next, on_break, on_continue;
  };

  /// A block with one way in stands in that branch. One where ways join stands after its dominator. But what
  /// is not in a loop stands after the loop, unless all that it does is to return.
  void place(std::size_t block) {
    const std::size_t parent = dominance_.parent[block];
    const auto ways = std::ranges::count_if(
        dominance_.predecessors[block], [&](std::size_t from) { return !dominance_.retreats(from, block); });
    const auto left = std::ranges::find_if(dominance_.order, [&](std::size_t head) {
      return dominance_.loop[head].contains(parent) && !dominance_.loop[head].contains(block);
    });
    if (left != dominance_.order.end() && (ways > 1 || !graph_[block].successors.empty())) {
      follow_loop_[*left].push_back(block);
    } else if (ways > 1) {
      follow_choice_[parent].push_back(block);
    } else {
      is_inline_[block] = true;
    }
  }

  static std::string start_of(std::size_t block) { return "block " + std::to_string(block); }
  static std::string end_of_turn(std::size_t head) { return "turn " + std::to_string(head); }

  void write_label(const std::string& label, std::size_t block, std::vector<Stmt>& out) {
    if (used_.contains(label)) out.push_back(statement_at(Stmt::Kind::Label, graph_[block].origin, label));
  }

  static Exits before(std::span<const std::size_t> followers, Exits exits) {
    if (!followers.empty()) exits.next = followers.front();
    return exits;
  }

  /// Each but the last has a Block of its own, so that no jump passes a declaration.
  void write_followers(std::span<const std::size_t> followers, const Exits& exits, std::vector<Stmt>& out) {
    for (std::size_t k = 0; k < followers.size(); ++k) {
      write_label(start_of(followers[k]), followers[k], out);
      const bool is_last = k + 1 == followers.size();
      if (!is_last) out.push_back(statement_at(Stmt::Kind::Block, graph_[followers[k]].origin));
      write(followers[k], before(followers.subspan(k + 1), exits), is_last ? out : out.back().body);
    }
  }

  void write_edge(std::size_t from, std::size_t to, const Exits& exits, std::vector<Stmt>& out) {
    using enum Stmt::Kind;
    const bool retreats = dominance_.retreats(from, to);
    if (!retreats && is_inline_[to]) return write(to, exits, out);
    if (to == exits.next) return;
    const Origin& origin = graph_[to].origin;
    if (to == exits.on_break) return out.push_back(statement_at(Break, origin));
    if (to == exits.on_continue) return out.push_back(statement_at(Continue, origin));
    out.push_back(statement_at(Goto, origin, retreats ? end_of_turn(to) : start_of(to)));
    used_.insert(out.back().label);
  }

  Stmt branch(std::size_t from, std::size_t to, const Exits& exits) {
    Stmt side = statement_at(Stmt::Kind::Block, graph_[to].origin);
    write_edge(from, to, exits, side.body);
    return side;
  }

  Stmt choice_of(std::size_t block, Exits exits) {
    const std::vector<std::size_t>& successors = graph_[block].successors;
    Stmt choice = *graph_[block].choice;
    if (choice.kind == Stmt::Kind::If) {
      for (const std::size_t next : successors) choice.body.push_back(branch(block, next, exits));
      return choice;
    }
    exits.on_break = exits.next;
    Stmt cases = statement_at(Stmt::Kind::Block, choice.origin);
    for (std::size_t k = 0; k < successors.size(); ++k) {
      cases.body.push_back(choice.body[k]);
      cases.body.push_back(branch(block, successors[k], exits));
      cases.body.push_back(statement_at(Stmt::Kind::Break, choice.origin));
    }
    choice.body.clear();
    choice.body.push_back(std::move(cases));
    return choice;
  }

  /// The block and all that it dominates, without the loop that it may head.
  void write_turn(std::size_t block, const Exits& exits, std::vector<Stmt>& out) {
    const BasicBlock& own = graph_[block];
    out.insert(out.end(), own.statements.begin(), own.statements.end());
    if (own.choice) {
      out.push_back(choice_of(block, before(follow_choice_[block], exits)));
      write_followers(follow_choice_[block], exits, out);
    } else if (!own.successors.empty()) {
      write_edge(block, own.successors[0], exits, out);
    } else if (exits.next && (own.statements.empty() || out.back().kind != Stmt::Kind::Return)) {
      out.push_back(statement_at(Stmt::Kind::Return, own.origin));
    }
  }

  /// Which side stays in the loop, if its head only decides whether to go on.
  std::optional<std::size_t> staying_side(std::size_t head) const {
    const BasicBlock& own = graph_[head];
    if (!own.statements.empty() || !own.choice || own.choice->kind != Stmt::Kind::If) return {};
    const bool yes = dominance_.loop[head].contains(own.successors[0]);
    if (yes == dominance_.loop[head].contains(own.successors[1])) return {};
    return yes ? 0 : 1;
  }

  Expr negation_of(const Expr& condition) const {
    Expr negation;
    negation.kind = Expr::Kind::Not;
    negation.type = &truth_;
    negation.origin = condition.origin;
    negation.operands.push_back(condition);
    return negation;
  }

  void write(std::size_t block, const Exits& exits, std::vector<Stmt>& out) {
    if (dominance_.loop[block].empty()) return write_turn(block, exits, out);

    const BasicBlock& head = graph_[block];
    const Exits outside = before(follow_loop_[block], exits);
    const std::optional<std::size_t> stays = staying_side(block);
    const Exits inside{block, stays ? head.successors[1 - *stays] : outside.next, block};
    Stmt loop = statement_at(Stmt::Kind::While, head.origin);
    loop.body.assign(2, statement_at(Stmt::Kind::Block, head.origin));
    Stmt turn = statement_at(Stmt::Kind::Block, head.origin);
    if (stays) {
      loop.expr = *stays == 0 ? *head.choice->expr : negation_of(*head.choice->expr);
      // Nothing joins before the side that stays, so that side dominates the rest of the loop.
      write_edge(block, head.successors[*stays], inside, turn.body);
    } else {
      write_turn(block, inside, turn.body);
    }
    loop.body[0].body.push_back(std::move(turn));
    write_label(end_of_turn(block), block, loop.body[0].body);
    out.push_back(std::move(loop));
    if (stays) out.push_back(branch(block, *inside.on_break, outside));
    write_followers(follow_loop_[block], exits, out);
  }

  const FlowGraph& graph_;
  const Type& truth_;
  Dominance dominance_;
  std::vector<std::vector<std::size_t>> follow_choice_, follow_loop_;
  std::vector<bool> is_inline_;
  std::set<std::string> used_;
};

}  // namespace

Stmt lay_out(const FlowGraph& graph, const Type& truth) {
  return Layout(graph, truth).run();
}

}  // namespace ellcone::c
