// Checks control flow, and puts the program together.
#include "syntax/parse.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "syntax/assignments.hpp"
#include "syntax/formats.hpp"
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
  /// A declaration gives one statement for each variable.
  void append(const Node& node, std::vector<Stmt>& statements) {
    const Nesting nesting(context_.depth, 1, tree_.position(node));
    if (node.rule == Rule::Constants) {
      for (const Node& declarator : node.children) assignments_.constant(declarator);
    } else if (node.rule == Rule::Variables) {
      const Type type = type_named(tree_.word(node));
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

  Type type_named(const std::string& word) const {
    if (word == "real") return context_.real_type;
    if (word == "int") return Type::Int;
    return word == "double" ? Type::Double : Type::Float;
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
    return std::move(declares ? stmt : stmt.body.front());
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

  /// Registers the loop and checks its body.
  void add_loop(Stmt& stmt, const Node& node) {
    std::vector<Loop>& loops = context_.program.loops;
    const Node& body = node.children.back();
    stmt.loop = static_cast<LoopId>(loops.size());
    loops.push_back({stmt.position, spaced_text(tree_.span(node.first, body.first - 1)), {}});
    ++open_loops_;
    stmt.body.push_back(branch(body));
    --open_loops_;
    // Read after the body, so as to take in the variables that its assignments declare.
    loops[stmt.loop].scope = context_.scopes.visible();
    scope_entries_ += loops[stmt.loop].scope.size();
    limits::loop_scopes.enforce(scope_entries_, stmt.position);
  }

  Stmt while_loop(const Node& node, const Node* condition, const Node* step) {
    Stmt stmt = start(StmtKind::While, node);
    stmt.condition.position = stmt.position;
    if (condition != nullptr) set_condition(stmt, *condition);
    Stmt steps = step != nullptr ? sequence(*step) : start(StmtKind::Block, node);
    add_loop(stmt, node);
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
      stmt.values.push_back(ExpressionChecker(context_).integer(end, "an end of a loop's range"));
    }
    context_.scopes.open();
    stmt.symbol = context_.scopes.declare(
        {Symbol::Kind::LoopIndex, tree_.word(header), tree_.position(header), Type::Int});
    add_loop(stmt, node);
    context_.scopes.close();
    return stmt;
  }

  Stmt claim(const Node& node) {
    Stmt stmt = start(tree_.word(node) == "assert" ? StmtKind::Assert : StmtKind::Assume, node);
    if (stmt.kind == StmtKind::Assert) {
      stmt.check = context_.add_check(CheckKind::Assertion, stmt.position, tree_.span(node.children[0]));
    }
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
  std::size_t scope_entries_ = 0;
};

/// Checks are found inside out. This numbers them in source order, and drops those of the expressions
/// that were replaced by their values.
class CheckSorter {
 public:
  static void sort(Program& program) {
    CheckSorter sorter;
    sorter.collect(program.body);
    std::ranges::sort(sorter.uses_, {}, [&](const CheckId* use) {
      const Position position = program.checks[*use].position;
      return std::tuple(position.line, position.column, ~*use);
    });
    std::vector<Check> sorted;
    std::optional<CheckId> previous;
    for (CheckId* use : sorter.uses_) {
      if (previous != *use) sorted.push_back(std::move(program.checks[*use]));
      previous = std::exchange(*use, static_cast<CheckId>(sorted.size() - 1));
    }
    program.checks = std::move(sorted);
  }

 private:
  void collect(Expr& expr) {
    if (expr.check) uses_.push_back(&*expr.check);
    for (Expr& operand : expr.operands) collect(operand);
  }

  void collect(Condition& condition) {
    for (Expr& side : condition.sides) collect(side);
    for (Condition& operand : condition.operands) collect(operand);
  }

  void collect(Stmt& stmt) {
    if (stmt.kind == StmtKind::Assert) uses_.push_back(&stmt.check);
    if (stmt.overflow) uses_.push_back(&*stmt.overflow);
    for (Target& target : stmt.targets) {
      if (target.index) collect(*target.index);
    }
    for (Expr& value : stmt.values) collect(value);
    collect(stmt.condition);
    for (Stmt& child : stmt.body) collect(child);
  }

  std::vector<CheckId*> uses_;
};

Type type_of_reals(Arithmetic real_as) {
  if (real_as == Arithmetic::Real) return Type::Real;
  return real_as == Arithmetic::Double ? Type::Double : Type::Float;
}

}  // namespace

Program parse(std::string_view text, Arithmetic real_as) {
  Residue residue;
  return parse(text, real_as, residue);
}

Program parse(std::string_view text, Arithmetic real_as, Residue& residue) {
  residue = {.tree = read_tree(text)};
  Context context(residue, type_of_reals(real_as));
  context.program.body = StatementChecker(context).sequence(residue.tree.root);
  context.scopes.finish();
  context.program.exit_scope = context.scopes.visible();
  CheckSorter::sort(context.program);
  return std::move(context.program);
}

}  // namespace ellcone::syntax
