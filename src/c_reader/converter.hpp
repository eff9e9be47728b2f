// Copies Clang's tree into ours, starting at `main` and following references. The class lists
// the files that hold its parts.
#pragma once

#include <clang/AST/Expr.h>
#include <clang/AST/Stmt.h>

#include <deque>
#include <map>
#include <span>

#include "c_reader/linker.hpp"
#include "c_reader/types.hpp"

namespace ellcone::c::reader {

/// A vector that grows copies its nodes with all that is under them, since moving a Rational may throw. So
/// does a braced list. Nodes are therefore gathered by this class, or in a deque. Its braces also fix the
/// order in which they are made, which the arguments of a function would leave to the compiler.
template <typename Node>
class Nodes {
 public:
  template <typename... More>
  explicit Nodes(Node first, More... more) {
    all_.reserve(1 + sizeof...(more));
    all_.push_back(std::move(first));
    (all_.push_back(std::move(more)), ...);
  }
  operator std::vector<Node>() && { return std::move(all_); }

 private:
  std::vector<Node> all_;
};

template <typename Node>
std::vector<Node> gathered(std::deque<Node> all) {
  return {std::make_move_iterator(all.begin()), std::make_move_iterator(all.end())};
}

/// `value`, under a Convert unless it has that type already.
Expr converted(Expr value, const Type* type);
/// Gives an access the type of its object, which for a bit-field is narrower than C's, under a Convert to
/// C's.
Expr with_object_type(Expr access);
std::optional<Operator> operator_of(clang::BinaryOperatorKind kind);

class Converter {
 public:
  Converter(Program& program, Linker& linker, Sources& sources)
      : program_(program), linker_(linker), sources_(sources), types_(program.types) {}

  /// Gives `main`. Throws a Refusal only for what is wrong with the program as a whole.
  const Function* convert_from_main();

 private:
  /// Counts a node, and a level of nesting for as long as it lives.
  class Level {
   public:
    Level(Converter& converter, const clang::Stmt& source);
    Level(const Level&) = delete;
    ~Level() { --depth_; }
    /// What to say in place of the node, if it is nested too deeply.
    std::optional<Obstacle> excess() const;

   private:
    std::size_t& depth_;
  };

  // declarations.cpp
  Function* function_for(const Link& link);
  Variable* variable_for(const Link& link);
  void define(const clang::FunctionDecl& source, Function& function);
  Expr reference(const clang::DeclRefExpr& source);
  std::optional<Obstacle> mismatch(const clang::ValueDecl& declared, const clang::ValueDecl& defined);
  /// For an object with no name that lasts for the whole run.
  Expr unnamed_static(const clang::Expr& source, Expr initial);

  // statements.cpp
  Stmt block(const clang::Stmt* source);
  void append(const clang::Stmt* source, std::deque<Stmt>& out);
  const clang::Stmt* append_label(const clang::Stmt& source, std::deque<Stmt>& out);
  void append_declaration(const clang::Decl& source, std::deque<Stmt>& out);
  Stmt statement(const clang::Stmt& source);
  Stmt for_loop(const clang::ForStmt& source);
  Stmt switch_statement(const clang::SwitchStmt& source);
  Stmt return_statement(const clang::ReturnStmt& source);
  std::string label_name(const clang::LabelDecl& label);

  // expressions.cpp
  Expr expression(const clang::Expr& written);
  Expr operation(const clang::Expr& source);
  Expr cast(const clang::CastExpr& source);
  Expr member(const clang::MemberExpr& source);
  Expr node(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands = {});
  Expr unsupported(const clang::Expr& source, Obstacle obstacle);
  Origin origin_of(const clang::Stmt& source);
  Origin origin_of(clang::SourceLocation first, clang::SourceLocation last);
  const Type* type_of(clang::QualType type) { return types_.of(context(), type); }
  const clang::ASTContext& context() const { return unit_->context(); }

  // operators.cpp
  Expr unary(const clang::UnaryOperator& source);
  Expr step(const clang::UnaryOperator& source);
  Expr binary(const clang::BinaryOperator& source);
  Expr assignment(const clang::BinaryOperator& source);
  Expr conditional(const clang::AbstractConditionalOperator& source);

  // calls.cpp
  Expr call(const clang::CallExpr& source);
  std::optional<Expr> builtin(const clang::CallExpr& source);
  std::optional<Obstacle> fit_arguments(const clang::CallExpr& source, Expr& call);

  // constants.cpp
  Expr constant(const clang::Expr& source, const Type* type, Rational value);
  Expr folded(const clang::Expr& source);
  Expr initialiser(const clang::Expr& source, const Type* type);
  Expr list(const clang::InitListExpr& source, const Type* type);
  Expr characters(const clang::StringLiteral& source, const Type* type);

  // logic.cpp
  Expr annotation(const clang::CallExpr& source);
  Expr term(const clang::Expr& written);
  Expr term_of_c(const clang::Expr& source);
  Expr logic_operation(const clang::BinaryOperator& source);
  Expr logic_call(const clang::CallExpr& source);
  Expr logic_cast(const clang::CStyleCastExpr& source);
  Expr real_literal(const clang::FloatingLiteral& source);
  Expr comparisons(const clang::BinaryOperator& source);
  Expr connectives(std::span<const clang::Expr* const> operands,
                   std::span<const clang::BinaryOperator* const> joints);
  Expr exact(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands);
  Expr truth(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands);

  Program& program_;
  Linker& linker_;
  Sources& sources_;
  Types types_;
  std::map<const clang::Decl*, Function*> functions_;
  std::map<const clang::Decl*, Variable*> variables_;
  std::deque<const clang::ValueDecl*> pending_;  ///< Definitions whose bodies or initialisers are to come.
  std::size_t node_count_ = 0;

  // Where the conversion stands.
  const Unit* unit_ = nullptr;
  const Function* function_ = nullptr;  ///< None in the initialiser of a static.
  bool in_annotation_ = false;
  std::size_t depth_ = 0;
  clang::QualType switch_type_;
  std::map<const clang::LabelDecl*, std::string> local_labels_;
};

}  // namespace ellcone::c::reader
