// The unary, binary, assignment and conditional operators.
#include "c_reader/converter.hpp"

namespace ellcone::c::reader {

std::optional<Operator> operator_of(clang::BinaryOperatorKind kind) {
  static const std::map<clang::BinaryOperatorKind, Operator> operators{
      {clang::BO_Add, Operator::Add},        {clang::BO_Sub, Operator::Subtract},
      {clang::BO_Mul, Operator::Multiply},   {clang::BO_Div, Operator::Divide},
      {clang::BO_Rem, Operator::Remainder},  {clang::BO_Shl, Operator::ShiftLeft},
      {clang::BO_Shr, Operator::ShiftRight}, {clang::BO_And, Operator::BitAnd},
      {clang::BO_Or, Operator::BitOr},       {clang::BO_Xor, Operator::BitXor},
      {clang::BO_LT, Operator::Less},        {clang::BO_LE, Operator::LessEqual},
      {clang::BO_GT, Operator::Greater},     {clang::BO_GE, Operator::GreaterEqual},
      {clang::BO_EQ, Operator::Equal},       {clang::BO_NE, Operator::NotEqual}};
  const auto found = operators.find(kind);
  return found == operators.end() ? std::nullopt : std::optional(found->second);
}

Expr Converter::unary(const clang::UnaryOperator& source) {
  if (source.isIncrementDecrementOp()) return step(source);
  const auto applied = [&](Expr::Kind kind) {
    return node(kind, source, Nodes{expression(*source.getSubExpr())});
  };
  switch (source.getOpcode()) {
    case clang::UO_AddrOf:
      return applied(Expr::Kind::Address);
    case clang::UO_Deref:
      return applied(Expr::Kind::Dereference);
    case clang::UO_Plus:
      return expression(*source.getSubExpr());
    case clang::UO_Minus:
      return applied(Expr::Kind::Negate);
    case clang::UO_Not:
      return applied(Expr::Kind::Complement);
    case clang::UO_LNot:
      return applied(Expr::Kind::Not);
    default:
      return unsupported(source, {"complex numbers cannot be analysed", "keep the two parts in a struct"});
  }
}

Expr Converter::step(const clang::UnaryOperator& source) {
  clang::Expr* object = source.getSubExpr();
  clang::QualType promoted = context().isPromotableBitField(object);
  if (promoted.isNull()) promoted = object->getType();
  if (promoted->isPromotableIntegerType()) promoted = context().getPromotedIntegerType(promoted);
  const Type* one = type_of(promoted->isPointerType() ? context().IntTy : promoted);
  Expr result = node(Expr::Kind::Update, source, Nodes{expression(*object), constant(source, one, 1)});
  result.op = source.isIncrementOp() ? Operator::Add : Operator::Subtract;
  result.computed_in = type_of(promoted);
  result.gives_old = source.isPostfix();
  return with_object_type(std::move(result));
}

Expr Converter::binary(const clang::BinaryOperator& source) {
  if (source.isAssignmentOp()) return assignment(source);
  const clang::Expr* left = source.getLHS();
  const clang::Expr* right = source.getRHS();
  if (source.getOpcode() == clang::BO_Add && right->getType()->isPointerType()) std::swap(left, right);
  const bool is_offset = in_annotation_ && source.getType()->isPointerType();
  Expr result = node(Expr::Kind::Binary, source,
                     Nodes{expression(*left), is_offset ? term(*right) : expression(*right)});
  if (const auto op = operator_of(source.getOpcode())) {
    result.op = *op;
  } else if (source.isCommaOp()) {
    result.kind = Expr::Kind::Comma;
  } else {
    result.kind = source.getOpcode() == clang::BO_LAnd ? Expr::Kind::And : Expr::Kind::Or;
  }
  return result;
}

Expr Converter::assignment(const clang::BinaryOperator& source) {
  Expr result =
      node(Expr::Kind::Assign, source, Nodes{expression(*source.getLHS()), expression(*source.getRHS())});
  if (const auto* update = llvm::dyn_cast<clang::CompoundAssignOperator>(&source)) {
    result.kind = Expr::Kind::Update;
    result.op = operator_of(clang::BinaryOperator::getOpForCompoundAssignment(source.getOpcode())).value();
    result.computed_in = type_of(update->getComputationResultType());
    if (source.getRHS()->getType()->isPointerType())
      return unsupported(source, {"this stores an address as a number", "keep it in a pointer"});
    if (result.computed_in->kind == Type::Kind::Unsupported)
      return unsupported(source, result.computed_in->obstacle);
  }
  return with_object_type(std::move(result));
}

Expr Converter::conditional(const clang::AbstractConditionalOperator& source) {
  if (in_annotation_) {
    return unsupported(source, {"in an ACSL assertion, '?:' can choose only between two numbers", "use ==>"});
  }
  // The first operand of `a ?: b` is copied, which is right only if evaluating it changes nothing.
  const auto* short_form = llvm::dyn_cast<clang::BinaryConditionalOperator>(&source);
  if (short_form != nullptr && short_form->getCommon()->HasSideEffects(context())) {
    return unsupported(
        source, {"'a ?: b' cannot be analysed where 'a' has a side effect", "keep 'a' in a variable first"});
  }
  const Type* type = type_of(source.getType());
  return node(Expr::Kind::Conditional, source,
              Nodes{expression(*source.getCond()), converted(expression(*source.getTrueExpr()), type),
                    converted(expression(*source.getFalseExpr()), type)});
}

}  // namespace ellcone::c::reader
