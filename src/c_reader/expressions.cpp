// Expressions. Clang has written out C's conversions already, so most nodes are copied one for one.
#include <clang/AST/ExprCXX.h>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

/// Every later stage recurses as deep as the tree is, and a node takes some 300 bytes.
constexpr std::size_t most_levels = 4'000;
constexpr std::size_t most_nodes = 2'000'000;

/// Passes over parentheses, `__extension__`, `_Generic`, `__builtin_choose_expr` and Clang's own wrappers.
const clang::Expr& bare(const clang::Expr& written) {
  const clang::Expr& source = *written.IgnoreParens();
  if (const auto* full = llvm::dyn_cast<clang::FullExpr>(&source)) return bare(*full->getSubExpr());
  if (const auto* held = llvm::dyn_cast<clang::MaterializeTemporaryExpr>(&source))
    return bare(*held->getSubExpr());
  if (const auto* shared = llvm::dyn_cast<clang::OpaqueValueExpr>(&source))
    return bare(*shared->getSourceExpr());
  return source;
}

/// The operand of a conversion from an object to its value, if `source` is one.
const clang::Expr* object_read_by(const clang::Expr& source) {
  const auto* read = llvm::dyn_cast<clang::ImplicitCastExpr>(&bare(source));
  return read != nullptr && read->getCastKind() == clang::CK_LValueToRValue ? &bare(*read->getSubExpr())
                                                                            : nullptr;
}

}  // namespace

Expr converted(Expr value, const Type* type) {
  const bool is_alike =
      type->kind == Type::Kind::Pointer ? value.type == type : same_type(*value.type, *type);
  if (is_alike) return value;
  const Origin origin = value.origin;
  return {.kind = Expr::Kind::Convert, .type = type, .origin = origin, .operands = Nodes{std::move(value)}};
}

Expr with_object_type(Expr access) {
  const Type* declared = std::exchange(access.type, access.operands[0].type);
  return converted(std::move(access), declared);
}

Converter::Level::Level(Converter& converter, const clang::Stmt& source) : depth_(converter.depth_) {
  if (++converter.node_count_ > most_nodes) {
    throw Refusal{converter.origin_of(source),
                  {"the code and the tables that main refers to are too large to analyse",
                   "analyse a smaller part, from a harness of its own"}};
  }
  ++depth_;
}

std::optional<Obstacle> Converter::Level::excess() const {
  if (depth_ <= most_levels) return std::nullopt;
  return Obstacle{"this is nested more than " + std::to_string(most_levels) + " deep",
                  "split it into several statements or functions"};
}

Origin Converter::origin_of(const clang::Stmt& source) {
  const auto* value = llvm::dyn_cast<clang::Expr>(&source);
  if (value == nullptr) return origin_of(source.getBeginLoc(), source.getEndLoc());
  value = value->IgnoreImpCasts();
  clang::SourceLocation position = value->getExprLoc();
  if (const auto* choice = llvm::dyn_cast<clang::AbstractConditionalOperator>(value))
    position = choice->getQuestionLoc();
  if (const auto* called = llvm::dyn_cast<clang::CallExpr>(value))
    position = called->getCallee()->IgnoreParenImpCasts()->getExprLoc();
  return sources_.origin(context(), position, value->getSourceRange());
}

Origin Converter::origin_of(clang::SourceLocation first, clang::SourceLocation last) {
  return sources_.origin(context(), first, {first, last});
}

Expr Converter::node(Expr::Kind kind, const clang::Expr& source, std::vector<Expr> operands) {
  return {.kind = kind,
          .type = type_of(source.getType()),
          .origin = origin_of(source),
          .operands = std::move(operands),
          .is_volatile = source.isLValue() && types_.has_volatile(context(), source.getType())};
}

Expr Converter::unsupported(const clang::Expr& source, Obstacle obstacle) {
  Expr result = node(Expr::Kind::Unsupported, source);
  result.obstacle = std::move(obstacle);
  return result;
}

Expr Converter::expression(const clang::Expr& written) {
  const clang::Expr& source = bare(written);
  const Level level(*this, source);
  if (auto excess = level.excess()) return unsupported(source, *excess);
  if (source.isPRValue() && !source.getType()->isPlaceholderType()) {
    const Type* type = type_of(source.getType());
    if (type->kind == Type::Kind::Unsupported) return unsupported(source, type->obstacle);
    if (function_ == nullptr && source.getType()->isArithmeticType()) return folded(source);
  }
  if (source.getFPFeaturesInEffect(context().getLangOpts()).getAllowFPReassociate()) {
    return unsupported(source,
                       {"a pragma lets the compiler reorder this arithmetic, so a proof would not hold",
                        "remove the pragma"});
  }
  return operation(source);
}

Expr Converter::operation(const clang::Expr& source) {
  using Kind = Expr::Kind;
  switch (source.getStmtClass()) {
    case clang::Stmt::IntegerLiteralClass:
    case clang::Stmt::FloatingLiteralClass:
    case clang::Stmt::CharacterLiteralClass:
    case clang::Stmt::UnaryExprOrTypeTraitExprClass:
    case clang::Stmt::OffsetOfExprClass:
    case clang::Stmt::TypeTraitExprClass:
      return folded(source);
    case clang::Stmt::StringLiteralClass:
      return unnamed_static(source, initialiser(source, type_of(source.getType())));
    case clang::Stmt::PredefinedExprClass:
      return expression(*llvm::cast<clang::PredefinedExpr>(source).getFunctionName());
    case clang::Stmt::CompoundLiteralExprClass: {
      Expr initial = initialiser(*llvm::cast<clang::CompoundLiteralExpr>(source).getInitializer(),
                                 type_of(source.getType()));
      if (function_ == nullptr) return unnamed_static(source, std::move(initial));
      return node(Kind::Literal, source, Nodes{std::move(initial)});
    }
    case clang::Stmt::DeclRefExprClass:
      return reference(llvm::cast<clang::DeclRefExpr>(source));
    case clang::Stmt::MemberExprClass:
      return member(llvm::cast<clang::MemberExpr>(source));
    case clang::Stmt::ArraySubscriptExprClass: {
      const auto& element = llvm::cast<clang::ArraySubscriptExpr>(source);
      if (!element.getBase()->getType()->isPointerType())
        return unsupported(source, type_of(element.getBase()->getType())->obstacle);
      const clang::Expr& index = *element.getIdx();
      return node(Kind::Subscript, source,
                  Nodes{expression(*element.getBase()), in_annotation_ ? term(index) : expression(index)});
    }
    case clang::Stmt::ImplicitCastExprClass:
    case clang::Stmt::CStyleCastExprClass:
      return cast(llvm::cast<clang::CastExpr>(source));
    case clang::Stmt::UnaryOperatorClass:
      return unary(llvm::cast<clang::UnaryOperator>(source));
    case clang::Stmt::BinaryOperatorClass:
    case clang::Stmt::CompoundAssignOperatorClass:
      return binary(llvm::cast<clang::BinaryOperator>(source));
    case clang::Stmt::ConditionalOperatorClass:
    case clang::Stmt::BinaryConditionalOperatorClass:
      return conditional(llvm::cast<clang::AbstractConditionalOperator>(source));
    case clang::Stmt::CallExprClass:
      return call(llvm::cast<clang::CallExpr>(source));
    case clang::Stmt::StmtExprClass: {
      if (function_ == nullptr) break;
      Expr result = node(Kind::Statements, source);
      result.body = Nodes{block(llvm::cast<clang::StmtExpr>(source).getSubStmt())};
      return result;
    }
    case clang::Stmt::VAArgExprClass:
      return unsupported(source, {"va_arg cannot be analysed", "give the function fixed parameters"});
    case clang::Stmt::AddrLabelExprClass:
      return unsupported(source, {"the address of a label cannot be analysed", "use a switch"});
    case clang::Stmt::AtomicExprClass:
      return unsupported(source, {"an atomic operation cannot be analysed",
                                  "use volatile for what another thread or an interrupt writes"});
    case clang::Stmt::DesignatedInitUpdateExprClass:
      return unsupported(source, {"an initialiser that overrides part of an earlier one cannot be analysed",
                                  "assign that part in a statement of its own"});
    default:
      break;
  }
  return unsupported(source, {"this kind of expression cannot be analysed", "write it in standard C"});
}

Expr Converter::cast(const clang::CastExpr& source) {
  const clang::Expr& operand = *source.getSubExpr();
  switch (source.getCastKind()) {
    case clang::CK_LValueToRValue:
      return with_object_type(node(Expr::Kind::Load, source, Nodes{expression(operand)}));
    case clang::CK_ArrayToPointerDecay:
    case clang::CK_FunctionToPointerDecay:
    case clang::CK_BuiltinFnToFnPtr:
      return node(Expr::Kind::Address, source, Nodes{expression(operand)});
    case clang::CK_NullToPointer:
      return constant(source, type_of(source.getType()), 0);
    case clang::CK_ToUnion:
      return unsupported(source, {"a cast to a union cannot be analysed", "assign to the member"});
    case clang::CK_ToVoid:
      // `(void)x` only quiets a warning, and reads nothing that matters.
      if (const clang::Expr* object = object_read_by(operand);
          llvm::isa_and_nonnull<clang::DeclRefExpr>(object) &&
          !types_.has_volatile(context(), object->getType()))
        return node(Expr::Kind::Convert, source, Nodes{constant(operand, type_of(context().IntTy), 0)});
      break;
    case clang::CK_PointerToIntegral:  // As in an offsetof that is written by hand.
      if (clang::Expr::EvalResult offset; source.EvaluateAsInt(offset, context())) return folded(source);
      break;
    case clang::CK_FloatingCast:  // As in `float x = 0.1L`.
      if (type_of(operand.getType())->kind == Type::Kind::Unsupported && source.isEvaluatable(context()))
        return folded(source);
      break;
    default:
      break;
  }
  Expr value = expression(operand);
  if (source.getCastKind() == clang::CK_NoOp && !source.getType()->isPointerType()) return value;
  return node(Expr::Kind::Convert, source, Nodes{std::move(value)});
}

Expr Converter::member(const clang::MemberExpr& source) {
  const auto& field = llvm::cast<clang::FieldDecl>(*source.getMemberDecl());
  const Type* record = type_of(context().getRecordType(field.getParent()));
  const Type* type = record->fields.at(field.getFieldIndex()).type;
  if (field.isBitField()) {
    if (type->bits > context().getIntWidth(context().IntTy) &&
        type->bits < context().getIntWidth(field.getType())) {
      return unsupported(source, {"compilers differ on arithmetic with a bit-field that is wider than an int",
                                  "make " + quoted(field) + " an ordinary member"});
    }
    if (type->is_signed && unit_->command().unsigned_bit_fields) {
      return unsupported(source, {"-funsigned-bitfields may change the sign of " + quoted(field),
                                  "declare it unsigned, or build without that flag"});
    }
  }

  Expr whole = expression(*source.getBase());
  if (source.isArrow()) {
    const Origin origin = origin_of(source);
    whole = {.kind = Expr::Kind::Dereference,
             .type = record,
             .origin = origin,
             .operands = Nodes{std::move(whole)},
             .is_volatile = types_.has_volatile(context(), source.getBase()->getType()->getPointeeType())};
  }
  Expr result = node(Expr::Kind::Member, source, Nodes{std::move(whole)});
  result.field = field.getFieldIndex();
  result.type = type;
  // To Clang the member of a value is a value, so it has written no conversion.
  if (!source.isPRValue() || type->kind == Type::Kind::Array) return result;
  return with_object_type(node(Expr::Kind::Load, source, Nodes{std::move(result)}));
}

}  // namespace ellcone::c::reader
