#include "syntax/statements.hpp"

#include <algorithm>
#include <utility>

#include "syntax/assignments.hpp"
#include "syntax/formats.hpp"
#include "syntax/functions.hpp"
#include "syntax/hints.hpp"
#include "syntax/limits.hpp"

namespace ellcone::syntax {
namespace {

using StmtKind = Stmt::Kind;

class StatementChecker {
 public:
  explicit StatementChecker(Context& context)
      : context_(context), tree_(context.tree), assignments_(context) {}

  /// A block of the node's children, in the current scope.
  Stmt sequence(const Node& node) {
    Stmt block{.position = tree_.position(node)};
    for (const Node& child : node.children) append(child, block.body);
    return block;
  }

 private:
  /// A declaration gives one statement for each variable, and calls put theirs first.
  void append(const Node& node, std::vector<Stmt>& statements) {
    const Nesting nesting(context_.depth, 1, tree_.position(node));
    const Override into(context_.ahead, &statements);
    const Override rounding(context_.is_exact, false);
    if (node.rule == Rule::Function) return;  // Its calls check it.
    if (node.rule == Rule::Call) {
      call_for_effect(context_, node);
    } else if (node.rule == Rule::Result) {
      check_return(context_, node);
    } else if (node.rule == Rule::Constants) {
      for (const Node& declarator : node.children) assignments_.constant(declarator);
    } else if (node.rule == Rule::Variables) {
      const Token& type = tree_.tokens[node.first];
      for (const Node& declarator : node.children)
        statements.push_back(assignments_.variable(declarator, type));
    } else {
      statements.push_back(statement(node));
    }
  }

  Stmt statement(const Node& node) {
    switch (node.rule) {
      case Rule::Block:
        return block(node);
      case Rule::IfElse:
        return if_else(node);
      case Rule::WhileLoop:
        return while_loop(node, node.children.data(), nullptr);
      case Rule::ForLoop:
        return node.children[0].rule == Rule::CountedHeader ? counted_loop(node) : c_loop(node);
      case Rule::Choice:
        return choice(node);
      case Rule::Assignment:
      case Rule::TupleAssignment:
        return assignments_.assignment(node);
      case Rule::Havoc:
        return assignments_.havoc(node);
      case Rule::Pick:
        return assignments_.pick(node);
      case Rule::Claim:
        return claim(node);
      case Rule::Jump:
        return jump(node);
      default:
        return start(StmtKind::Block, node);
    }
  }

  Stmt start(StmtKind kind, const Node& node) const {
    return {.kind = kind, .position = tree_.position(node)};
  }

  Stmt block(const Node& node) {
    context_.scopes.open();
    Stmt stmt = sequence(node);
    context_.scopes.close();
    return stmt;
  }

  /// A branch or a loop's body, which is a scope even without braces.
  Stmt branch(const Node& node) {
    Stmt stmt = start(StmtKind::Block, node);
    context_.scopes.open();
    append(node, stmt.body);
    context_.scopes.close();
    const bool declares =
        node.rule == Rule::Constants || node.rule == Rule::Variables || node.rule == Rule::Pick;
    return std::move(declares || stmt.body.size() != 1 ? stmt : stmt.body.front());
  }

  void set_condition(Stmt& stmt, const Node& condition) {
    stmt.condition = check_condition(context_, condition);
    settle_format(context_, stmt, tree_.span(condition));
  }

  Stmt if_else(const Node& node) {
    Stmt stmt = start(StmtKind::If, node);
    set_condition(stmt, node.children[0]);
    stmt.body.push_back(branch(node.children[1]));
    stmt.body.push_back(node.children.size() > 2 ? branch(node.children[2]) : start(StmtKind::Block, node));
    return stmt;
  }

  Stmt choice(const Node& node) {
    Stmt stmt = start(StmtKind::Choose, node);
    stmt.site = context_.add_site(stmt.position);
    for (const Node& child : node.children) stmt.body.push_back(branch(child));
    return stmt;
  }

  /// What had been declared and named when the checking of a loop began.
  struct LoopStart {
    std::size_t symbols = 0;
    std::size_t mentions = 0;
  };

  LoopStart open_loop(Stmt& stmt, const Node& node) {
    std::vector<Loop>& loops = context_.program.loops;
    stmt.loop = static_cast<LoopId>(loops.size());
    loops.push_back({stmt.position, spaced_text(tree_.span(node.first, node.children.back().first - 1)), {}});
    if (!context_.calls.empty()) loops.back().text += ", in " + context_.calls.back().text;
    return {context_.program.symbols.size(), context_.mentions.size()};
  }

  /// Checks the body. The scope is read after it, so as to take in the variables that its assignments
  /// declare.
  void close_loop(Stmt& stmt, const Node& node, LoopStart start) {
    ++open_loops_;
    stmt.body.push_back(branch(node.children.back()));
    --open_loops_;
    Loop& loop = context_.program.loops[stmt.loop];
    loop.scope = reported_variables(context_);
    std::vector<SymbolId>& mentions = context_.mentions;
    std::set<SymbolId> older;
    for (const SymbolId id : std::span(mentions).subspan(start.mentions)) {
      if (id < start.symbols && context_.program.symbols[id].kind != Symbol::Kind::Constant) older.insert(id);
    }
    mentions.resize(start.mentions);
    mentions.insert(mentions.end(), older.begin(), older.end());
    std::ranges::set_difference(older, loop.scope, std::back_inserter(loop.unlisted));
    context_.scope_entries +=
        std::max(loop.scope.size(), context_.scopes.names_in_function()) + loop.unlisted.size();
    limits::loop_scopes.enforce(context_.scope_entries, stmt.position);
  }

  /// A condition that has calls is tested at the start of the body, after them.
  Stmt while_loop(const Node& node, const Node* condition, const Node* step) {
    Stmt stmt = start(StmtKind::While, node);
    const LoopStart loop = open_loop(stmt, node);
    Guarded<Stmt> test = guarded(context_, [&] {
      Stmt exit =
          plain_if({.position = stmt.position}, start(StmtKind::Block, node), start(StmtKind::Break, node));
      if (condition != nullptr) set_condition(exit, *condition);
      return exit;
    });
    Stmt steps = step != nullptr ? sequence(*step) : start(StmtKind::Block, node);
    close_loop(stmt, node, loop);
    if (test.ahead.empty()) {
      stmt.condition = std::move(test.part.condition);
      stmt.format = test.part.format;
      stmt.overflow = test.part.overflow;
    } else {
      stmt.condition.position = stmt.position;
      test.ahead.push_back(std::move(test.part));
      test.ahead.push_back(std::move(stmt.body.front()));
      stmt.body.front() = block_of(std::move(test.ahead), stmt.position);
    }
    stmt.body.push_back(std::move(steps));
    return stmt;
  }

  Stmt c_loop(const Node& node) {
    const std::vector<Node>& test = node.children[1].children;
    context_.scopes.open();
    Stmt stmt = sequence(node.children[0]);
    stmt.position = tree_.position(node);
    stmt.body.push_back(while_loop(node, test.empty() ? nullptr : test.data(), &node.children[2]));
    context_.scopes.close();
    return stmt;
  }

  Stmt counted_loop(const Node& node) {
    const Node& header = node.children[0];
    Stmt stmt = start(StmtKind::For, node);
    for (const Node& end : std::span(header.children).subspan(1)) {
      const Override exactly(context_.is_exact, true);
      Hoister hoister(context_);
      Expr value = ExpressionChecker(context_).integer(end, "an end of a loop's range");
      hoister.protect(stmt.values);
      stmt.values.push_back(std::move(value));
    }
    const LoopStart loop = open_loop(stmt, node);
    context_.scopes.open();
    stmt.symbol = context_.scopes.declare(
        {Symbol::Kind::LoopIndex, tree_.word(header), tree_.position(header), Type::Int});
    close_loop(stmt, node, loop);
    context_.scopes.close();
    return stmt;
  }

  Stmt claim(const Node& node) {
    Stmt stmt = start(tree_.word(node) == "assert" ? StmtKind::Assert : StmtKind::Assume, node);
    if (stmt.kind == StmtKind::Assert) {
      stmt.check = context_.add_check(CheckKind::Assertion, stmt.position, tree_.span(node.children[0]));
    }
    const Override exactly(context_.is_exact, true);
    stmt.condition = check_condition(context_, node.children[0]);
    return stmt;
  }

  Stmt jump(const Node& node) const {
    if (open_loops_ == 0)
      throw InputError(tree_.position(node), in_quotes(tree_.word(node)) + " is not inside a loop");
    return start(tree_.word(node) == "break" ? StmtKind::Break : StmtKind::Continue, node);
  }

  Context& context_;
  const SourceTree& tree_;
  AssignmentChecker assignments_;
  std::size_t open_loops_ = 0;
};

}  // namespace

Stmt check_statements(Context& context, const Node& node) {
  return StatementChecker(context).sequence(node);
}

}  // namespace ellcone::syntax
