// Statements. Labels and declarations are laid flat in their blocks, and every body becomes a block.
#include <clang/AST/Attr.h>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

Stmt unsupported_statement(const Origin& origin, Obstacle obstacle) {
  return {.kind = Stmt::Kind::Unsupported, .origin = origin, .obstacle = std::move(obstacle)};
}

Stmt evaluation(Expr value) {
  const Origin origin = value.origin;
  return {.kind = Stmt::Kind::Expression, .origin = origin, .expr = std::move(value)};
}

}  // namespace

Stmt Converter::block(const clang::Stmt* source) {
  if (source == nullptr) return {};
  std::deque<Stmt> body;
  if (const auto* compound = llvm::dyn_cast<clang::CompoundStmt>(source)) {
    for (const clang::Stmt* each : compound->body()) append(each, body);
  } else if (const auto* value = llvm::dyn_cast<clang::Expr>(source); value && is_annotation(*value)) {
    // In a macro's argument we cannot see what an annotation follows, and this one has displaced a body.
    body.push_back(unsupported_statement(origin_of(*source),
                                         {"this assertion is in a macro's argument, where it needs braces",
                                          "put braces round it and the statement after it"}));
  } else {
    append(source, body);
  }
  return {.origin = origin_of(source->getBeginLoc(), source->getEndLoc()), .body = gathered(std::move(body))};
}

void Converter::append(const clang::Stmt* source, std::deque<Stmt>& out) {
  while (const clang::Stmt* labelled = append_label(*source, out)) source = labelled;
  if (const auto* declarations = llvm::dyn_cast<clang::DeclStmt>(source)) {
    for (const clang::Decl* declaration : declarations->decls()) append_declaration(*declaration, out);
  } else if (!llvm::isa<clang::NullStmt>(source)) {
    out.push_back(statement(*source));
  }
}

/// If `source` only stands in front of another statement, appends what it means and gives that other.
const clang::Stmt* Converter::append_label(const clang::Stmt& source, std::deque<Stmt>& out) {
  if (const auto* attributed = llvm::dyn_cast<clang::AttributedStmt>(&source))
    return attributed->getSubStmt();
  if (const auto* label = llvm::dyn_cast<clang::LabelStmt>(&source)) {
    out.push_back({.kind = Stmt::Kind::Label,
                   .origin = origin_of(label->getIdentLoc(), label->getIdentLoc()),
                   .label = label_name(*label->getDecl())});
    return label->getSubStmt();
  }
  if (const auto* choice = llvm::dyn_cast<clang::IfStmt>(&source);
      choice && is_annotation(*choice->getCond())) {
    out.push_back(evaluation(expression(*choice->getCond())));
    return choice->getElse();
  }
  const auto* entry = llvm::dyn_cast<clang::SwitchCase>(&source);
  if (entry == nullptr) return nullptr;
  out.push_back(
      {.kind = Stmt::Kind::Case, .origin = origin_of(entry->getKeywordLoc(), entry->getColonLoc())});
  if (const auto* range = llvm::dyn_cast<clang::CaseStmt>(entry)) {
    for (const clang::Expr* end : {range->getLHS(), range->getRHS() ? range->getRHS() : range->getLHS()}) {
      llvm::APSInt value =
          end->EvaluateKnownConstInt(context()).extOrTrunc(context().getIntWidth(switch_type_));
      value.setIsSigned(switch_type_->isSignedIntegerOrEnumerationType());
      out.back().values.emplace_back(llvm::toString(value, 10));
    }
  }
  return entry->getSubStmt();
}

void Converter::append_declaration(const clang::Decl& source, std::deque<Stmt>& out) {
  const auto* alias = llvm::dyn_cast<clang::TypedefNameDecl>(&source);
  if (alias != nullptr && alias->getUnderlyingType()->isVariablyModifiedType())
    out.push_back(
        unsupported_statement(sources_.origin(source), type_of(alias->getUnderlyingType())->obstacle));

  const auto* declared = llvm::dyn_cast<clang::VarDecl>(&source);
  if (declared == nullptr) return;
  if (declared->getType()->isVariablyModifiedType()) {
    out.push_back(unsupported_statement(sources_.origin(source), type_of(declared->getType())->obstacle));
  } else if (declared->hasAttr<clang::CleanupAttr>()) {
    out.push_back(unsupported_statement(
        sources_.origin(source),
        {"the attribute 'cleanup' cannot be analysed", "call the function where the variable's scope ends"}));
  } else if (declared->hasLocalStorage()) {
    Variable* variable = variable_for({declared, true});
    if (declared->hasInit()) variable->initialiser = initialiser(*declared->getInit(), variable->type);
    out.push_back({.kind = Stmt::Kind::Declare,
                   .origin = sources_.origin(context(), source.getLocation(), source.getSourceRange()),
                   .variable = variable});
  }
}

Stmt Converter::statement(const clang::Stmt& source) {
  using Kind = Stmt::Kind;
  if (const auto* value = llvm::dyn_cast<clang::Expr>(&source)) return evaluation(expression(*value));
  const Level level(*this, source);
  const clang::SourceLocation keyword = source.getBeginLoc();
  if (auto excess = level.excess()) return unsupported_statement(origin_of(keyword, keyword), *excess);

  switch (source.getStmtClass()) {
    case clang::Stmt::CompoundStmtClass:
      return block(&source);
    case clang::Stmt::IfStmtClass: {
      const auto& choice = llvm::cast<clang::IfStmt>(source);
      return {.kind = Kind::If,
              .origin = origin_of(keyword, choice.getRParenLoc()),
              .expr = expression(*choice.getCond()),
              .body = Nodes{block(choice.getThen()), block(choice.getElse())}};
    }
    case clang::Stmt::WhileStmtClass: {
      const auto& loop = llvm::cast<clang::WhileStmt>(source);
      return {.kind = Kind::While,
              .origin = origin_of(keyword, loop.getRParenLoc()),
              .expr = expression(*loop.getCond()),
              .body = Nodes{block(loop.getBody()), Stmt()}};
    }
    case clang::Stmt::DoStmtClass: {
      const auto& loop = llvm::cast<clang::DoStmt>(source);
      return {.kind = Kind::DoWhile,
              .origin = origin_of(keyword, keyword),
              .expr = expression(*loop.getCond()),
              .body = Nodes{block(loop.getBody()), Stmt()}};
    }
    case clang::Stmt::ForStmtClass:
      return for_loop(llvm::cast<clang::ForStmt>(source));
    case clang::Stmt::SwitchStmtClass:
      return switch_statement(llvm::cast<clang::SwitchStmt>(source));
    case clang::Stmt::ReturnStmtClass:
      return return_statement(llvm::cast<clang::ReturnStmt>(source));
    case clang::Stmt::GotoStmtClass:
      return {.kind = Kind::Goto,
              .origin = origin_of(source),
              .label = label_name(*llvm::cast<clang::GotoStmt>(source).getLabel())};
    case clang::Stmt::BreakStmtClass:
      return {.kind = Kind::Break, .origin = origin_of(source)};
    case clang::Stmt::ContinueStmtClass:
      return {.kind = Kind::Continue, .origin = origin_of(source)};
    case clang::Stmt::GCCAsmStmtClass:
      return unsupported_statement(origin_of(source),
                                   {"assembly cannot be analysed",
                                    "write it in C for the analysis, behind an #ifdef that -D turns on"});
    case clang::Stmt::IndirectGotoStmtClass:
      return unsupported_statement(origin_of(source), {"a computed goto cannot be analysed", "use a switch"});
    default:
      return unsupported_statement(origin_of(source),
                                   {"this kind of statement cannot be analysed", "write it in standard C"});
  }
}

Stmt Converter::for_loop(const clang::ForStmt& source) {
  std::deque<Stmt> both;
  if (source.getInit() != nullptr) append(source.getInit(), both);
  const Origin header = origin_of(source.getForLoc(), source.getRParenLoc());
  both.push_back({.kind = Stmt::Kind::While,
                  .origin = header,
                  .expr = source.getCond() ? std::optional(expression(*source.getCond())) : std::nullopt,
                  .body = Nodes{block(source.getBody()), block(source.getInc())}});
  return {.origin = origin_of(source), .body = gathered(std::move(both))};
}

Stmt Converter::switch_statement(const clang::SwitchStmt& source) {
  const clang::QualType outer = std::exchange(switch_type_, source.getCond()->getType());
  Stmt body = block(source.getBody());
  switch_type_ = outer;
  return {.kind = Stmt::Kind::Switch,
          .origin = origin_of(source.getSwitchLoc(), source.getRParenLoc()),
          .expr = expression(*source.getCond()),
          .body = Nodes{std::move(body)}};
}

Stmt Converter::return_statement(const clang::ReturnStmt& source) {
  const Origin origin = origin_of(source);
  Stmt result{.kind = Stmt::Kind::Return, .origin = origin};
  if (source.getRetValue() == nullptr) return result;
  Expr value = expression(*source.getRetValue());
  if (function_->result->kind == Type::Kind::Void)
    return {.origin = origin, .body = Nodes{evaluation(std::move(value)), std::move(result)}};
  result.expr = converted(std::move(value), function_->result);
  return result;
}

std::string Converter::label_name(const clang::LabelDecl& label) {
  if (!label.isGnuLocal()) return label.getNameAsString();
  // With `__label__`, one function may have several labels of one name.
  const std::string unique = label.getNameAsString() + "#" + std::to_string(local_labels_.size());
  return local_labels_.try_emplace(&label, unique).first->second;
}

}  // namespace ellcone::c::reader
