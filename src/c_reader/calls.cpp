// Calls, and the builtins that are not calls in the tree.
#include <clang/Basic/Builtins.h>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

/// Once Clang has seen a definition in the old style, it converts an argument to the parameter's type. GCC
/// only promotes it.
bool is_more_than_promoted(const clang::Expr& argument, const clang::ASTContext& context) {
  clang::QualType passed = argument.IgnoreImpCasts()->getType().getUnqualifiedType();
  if (!passed->isArithmeticType()) return false;
  if (passed->isPromotableIntegerType()) passed = context.IntTy;
  if (context.hasSameType(passed, context.FloatTy)) passed = context.DoubleTy;
  return passed->isFloatingType() != argument.getType()->isFloatingType() ||
         context.getTypeSize(passed) != context.getTypeSize(argument.getType());
}

}  // namespace

Expr Converter::call(const clang::CallExpr& source) {
  if (is_annotation(source)) return annotation(source);
  if (std::optional<Expr> replaced = builtin(source)) return std::move(*replaced);

  const clang::FunctionDecl* callee = source.getDirectCallee();
  Expr result = node(Expr::Kind::Call, source);
  result.operands.reserve(1 + source.getNumArgs());
  result.operands.push_back(expression(*source.getCallee()));
  if (callee != nullptr && callee->getName() == "__ellcone_assert" && source.getNumArgs() == 1) {
    // The conversion to the parameter's _Bool is not the user's, and nor are the parentheses.
    const clang::Expr* condition = source.getArg(0);
    if (const auto* test = llvm::dyn_cast<clang::ImplicitCastExpr>(condition);
        test != nullptr && test->getCastKind() != clang::CK_LValueToRValue)
      condition = test->getSubExpr();
    result.operands.push_back(expression(*condition));
    result.operands.back().origin.begin = origin_of(*condition->IgnoreParenImpCasts()).begin;
    result.operands.back().origin.end = origin_of(*condition->IgnoreParenImpCasts()).end;
    return result;
  }
  for (const clang::Expr* argument : source.arguments()) result.operands.push_back(expression(*argument));
  if (callee == nullptr) return result;
  std::optional<Obstacle> obstacle = fit_arguments(source, result);
  if (obstacle) return unsupported(source, *obstacle);
  return result;
}

/// Clang has checked the call only against the declaration that its own file has, which may say nothing.
std::optional<Obstacle> Converter::fit_arguments(const clang::CallExpr& source, Expr& call) {
  const clang::FunctionDecl& callee = *source.getDirectCallee();
  const Link link = linker_.resolve(callee);
  const auto* defined = llvm::dyn_cast_or_null<clang::FunctionDecl>(link.declaration);
  if (link.obstacle || !link.is_defined || defined == nullptr) return std::nullopt;
  const auto misfit = [&] {
    return Obstacle{"the arguments of this call do not match the definition of " + quoted(callee) + " at " +
                        sources_.place(sources_.origin(*defined)),
                    "declare it with its parameters in one header, and include that before the call"};
  };
  const std::size_t given = call.operands.size() - 1;
  const unsigned wanted = defined->getNumParams();
  if (given < wanted || (given > wanted && !defined->isVariadic())) return misfit();

  const clang::ASTContext& home = defined->getASTContext();
  const auto* prototype = defined->getType()->getAs<clang::FunctionProtoType>();
  for (unsigned i = 0; i < wanted; ++i) {
    if (!callee.hasPrototype() && is_more_than_promoted(*source.getArg(i), context())) return misfit();
    Expr& argument = call.operands[i + 1];
    // A definition in the old style is passed promoted values, and narrows them itself.
    const clang::QualType own = defined->getParamDecl(i)->getType();
    if (!same_type(*argument.type, *types_.of(home, prototype != nullptr ? prototype->getParamType(i) : own)))
      return misfit();
    if (!own->isPointerType()) argument = converted(std::move(argument), types_.of(home, own));
  }
  return std::nullopt;
}

std::optional<Expr> Converter::builtin(const clang::CallExpr& source) {
  const auto comparison = [&](Operator op) {
    Expr result =
        node(Expr::Kind::Binary, source, Nodes{expression(*source.getArg(0)), expression(*source.getArg(1))});
    result.op = op;
    return result;
  };
  switch (source.getBuiltinCallee()) {
    case clang::Builtin::BI__builtin_expect:
    case clang::Builtin::BI__builtin_expect_with_probability:
      if (!source.getArg(1)->HasSideEffects(context())) return expression(*source.getArg(0));
      return unsupported(source, {"the value that is expected has a side effect", "expect a constant"});
    case clang::Builtin::BI__builtin_constant_p: {
      // As a compiler answers when it does not optimise.
      clang::Expr::EvalResult answer;
      const bool is_constant = source.EvaluateAsInt(answer, context()) && answer.Val.getInt() != 0;
      return constant(source, type_of(source.getType()), is_constant ? 1 : 0);
    }
    case clang::Builtin::BI__builtin_inf:
    case clang::Builtin::BI__builtin_inff:
    case clang::Builtin::BI__builtin_huge_val:
    case clang::Builtin::BI__builtin_huge_valf:
    case clang::Builtin::BI__builtin_nan:
    case clang::Builtin::BI__builtin_nanf:
    case clang::Builtin::BI__builtin_nans:
    case clang::Builtin::BI__builtin_nansf:
    case clang::Builtin::BI__builtin_classify_type:
    case clang::Builtin::BI__builtin_object_size:
      return folded(source);
    case clang::Builtin::BI__builtin_isless:
      return comparison(Operator::Less);
    case clang::Builtin::BI__builtin_islessequal:
      return comparison(Operator::LessEqual);
    case clang::Builtin::BI__builtin_isgreater:
      return comparison(Operator::Greater);
    case clang::Builtin::BI__builtin_isgreaterequal:
      return comparison(Operator::GreaterEqual);
    case clang::Builtin::BI__builtin_va_start:
    case clang::Builtin::BI__builtin_va_copy:
    case clang::Builtin::BI__builtin_va_end:
      return unsupported(source, {"a variable list of arguments cannot be analysed",
                                  "give the function fixed parameters, or an empty body if it only logs"});
    default:
      return std::nullopt;
  }
}

}  // namespace ellcone::c::reader
