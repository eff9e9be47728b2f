// What Clang evaluates for us, and initialisers.
#include <clang/Basic/DiagnosticAST.h>

#include "c_reader/converter.hpp"

namespace ellcone::c::reader {
namespace {

/// The number of an Integer type that `value` becomes when it is stored.
Rational stored_as(const Type& type, llvm::APSInt value) {
  value = value.extOrTrunc(type.bits);
  value.setIsSigned(type.is_signed);
  return Rational(llvm::toString(value, 10));
}

/// Clang gives such a shift a value, but not the one that GCC gives it.
bool is_bad_shift(const clang::PartialDiagnosticAt& note) {
  return note.second.getDiagID() == clang::diag::note_constexpr_large_shift ||
         note.second.getDiagID() == clang::diag::note_constexpr_negative_shift;
}

}  // namespace

Expr Converter::constant(const clang::Expr& source, const Type* type, Rational value) {
  return {.kind = Expr::Kind::Constant, .type = type, .origin = origin_of(source), .value = std::move(value)};
}

Expr Converter::folded(const clang::Expr& source) {
  const Type* type = type_of(source.getType());
  llvm::SmallVector<clang::PartialDiagnosticAt, 2> notes;
  clang::Expr::EvalResult result;
  result.Diag = &notes;
  if (!source.EvaluateAsRValue(result, context(), true) || result.HasSideEffects ||
      !(result.Val.isInt() || result.Val.isFloat())) {
    return unsupported(source, {"the value of this is not known when the program is compiled",
                                "use a constant that depends on no address and no array of variable length"});
  }
  const bool is_nan = result.Val.isFloat() && result.Val.getFloat().isNaN();
  if ((result.HasUndefinedBehavior && !is_nan) || llvm::any_of(notes, is_bad_shift)) {
    return unsupported(source, {"this constant overflows or shifts too far, so C gives it no value",
                                "compute it in a wider type"});
  }
  if (result.Val.isInt()) return constant(source, type, stored_as(*type, result.Val.getInt()));

  const llvm::APFloat& number = result.Val.getFloat();
  if (number.isFinite()) return constant(source, type, number.convertToDouble());
  Expr special = node(Expr::Kind::NotFinite, source);
  if (!is_nan) special.value = number.isNegative() ? -1 : 1;
  return special;
}

Expr Converter::initialiser(const clang::Expr& source, const Type* type) {
  if (llvm::isa<clang::ImplicitValueInitExpr>(source)) return {.kind = Expr::Kind::Zero, .type = type};
  if (type->kind == Type::Kind::Unsupported) return unsupported(source, type->obstacle);
  const clang::Expr& plain = *source.IgnoreParens();
  if (const auto* braces = llvm::dyn_cast<clang::InitListExpr>(&plain)) return list(*braces, type);
  if (const auto* text = llvm::dyn_cast<clang::StringLiteral>(&plain)) return characters(*text, type);
  // GNU C lets a compound literal stand for the braces of an array or a static.
  const auto* literal = llvm::dyn_cast<clang::CompoundLiteralExpr>(plain.IgnoreParenImpCasts());
  if (literal != nullptr &&
      (type->kind == Type::Kind::Array || (function_ == nullptr && plain.getType()->isRecordType())))
    return initialiser(*literal->getInitializer(), type);

  Expr value = expression(source);
  if (value.kind == Expr::Kind::Constant && value.type->kind == Type::Kind::Integer &&
      type->kind == Type::Kind::Integer) {  // A bit-field is narrower than its initialiser.
    value.value = stored_as(*type, llvm::APSInt(value.value.get_str()));
    value.type = type;
  }
  return converted(std::move(value), type);
}

Expr Converter::list(const clang::InitListExpr& source, const Type* type) {
  const unsigned count = source.getNumInits();
  if (count == 0) return {.kind = Expr::Kind::Zero, .type = type, .origin = origin_of(source)};
  if (source.getType()->isScalarType() || source.isStringLiteralInit() || source.isTransparent())
    return initialiser(*source.getInit(0), type);

  Expr result{.kind = Expr::Kind::List, .type = type, .origin = origin_of(source)};
  std::deque<Expr> parts;
  if (type->kind == Type::Kind::Array) {
    if (count > type->length)
      return unsupported(source, {"a flexible array member cannot be analysed", "give the member a length"});
    for (unsigned i = 0; i < count; ++i) {
      const Level level(*this, source);
      const clang::Expr& element = *source.getInit(i);
      if (source.hadArrayRangeDesignator() && element.HasSideEffects(context())) {
        return unsupported(element, {"an initialiser for a range of elements has a side effect",
                                     "keep its value in a variable first"});
      }
      parts.push_back(initialiser(element, type->element));
    }
  } else if (type->kind == Type::Kind::Union) {
    result.field = source.getInitializedFieldInUnion()->getFieldIndex();
    parts.push_back(initialiser(*source.getInit(0), type->fields[result.field].type));
  } else {
    unsigned next = 0;
    for (const clang::FieldDecl* field : source.getType()->getAsRecordDecl()->fields()) {
      if (next == count) break;
      const Type* part = type->fields[field->getFieldIndex()].type;
      parts.push_back(field->isUnnamedBitfield() ? Expr{.kind = Expr::Kind::Zero, .type = part}
                                                 : initialiser(*source.getInit(next++), part));
    }
  }
  // What was left out has no place in the source.
  for (Expr& part : parts) {
    if (part.origin.position.line == 0) part.origin = result.origin;
  }
  result.operands = gathered(std::move(parts));
  return result;
}

Expr Converter::characters(const clang::StringLiteral& source, const Type* type) {
  if (type->length == 0)
    return unsupported(source, {"a flexible array member cannot be analysed", "give the member a length"});
  Expr result{.kind = Expr::Kind::List, .type = type, .origin = origin_of(source)};
  const std::size_t count = std::min<std::size_t>(source.getLength(), type->length);
  result.operands.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Level level(*this, source);
    result.operands.push_back({.kind = Expr::Kind::Constant,
                               .type = type->element,
                               .origin = result.origin,
                               .value = stored_as(*type->element, llvm::APSInt::get(source.getCodeUnit(i)))});
  }
  return result;
}

}  // namespace ellcone::c::reader
