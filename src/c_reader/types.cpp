#include "c_reader/types.hpp"

#include <clang/Basic/TargetInfo.h>

#include <algorithm>

namespace ellcone::c::reader {
namespace {

/// The width of a floating type that is IEEE 754's binary32 or binary64, and else zero.
unsigned floating_bits(const clang::ASTContext& context, clang::QualType type) {
  // The versions of avr-gcc differ on the width of `long double`.
  if (type == context.LongDoubleTy && context.getTargetInfo().getTriple().getArch() == llvm::Triple::avr)
    return 0;
  const llvm::fltSemantics* format = &context.getFloatTypeSemantics(type);
  if (format == &llvm::APFloat::IEEEsingle()) return 32;
  return format == &llvm::APFloat::IEEEdouble() ? 64 : 0;
}

Obstacle obstacle_of_type(clang::QualType type) {
  const std::string name = "'" + type.getAsString() + "'";
  if (type->isVariablyModifiedType())
    return {"an array of variable length cannot be analysed", "give the array a constant length"};
  if (type->isIncompleteType())
    return {"the type " + name + " has no definition here", "include the header that defines it"};
  const auto with_hint = [&](const char* hint) {
    return Obstacle{"the type " + name + " cannot be analysed", hint};
  };
  if (type->isAnyComplexType()) return with_hint("keep the real and imaginary parts in a struct");
  if (type->isVectorType())
    return with_hint("use an array, or the library's portable C in place of its SIMD");
  if (type->isRealFloatingType()) return with_hint("use float or double");
  if (type->isAtomicType()) return with_hint("use volatile for what another thread or an interrupt writes");
  return with_hint("use a standard integer type of at most 64 bits");
}

}  // namespace

Types::Types(std::deque<Type>& store)
    : store_(store),
      exact_integer_(&store.emplace_back(Type{.kind = Type::Kind::Integer, .is_signed = true})),
      exact_real_(&store.emplace_back(Type{.kind = Type::Kind::Floating})) {}

const Type* Types::of(const clang::ASTContext& context, clang::QualType type) {
  type = context.getCanonicalType(type).getUnqualifiedType();
  if (const auto* named = type->getAs<clang::EnumType>(); named != nullptr && !type->isIncompleteType())
    return of(context, named->getDecl()->getIntegerType());
  const auto [known, is_new] = known_.try_emplace(type.getTypePtr());
  if (is_new) {
    // It is known before it is described, since a struct may point to itself.
    Type& result = store_.emplace_back();
    known->second = &result;
    describe(context, type, result);
  }
  return known->second;
}

void Types::describe(const clang::ASTContext& context, clang::QualType type, Type& result) {
  using Kind = Type::Kind;
  if (type->isVoidType()) return;
  if (const auto* function = type->getAs<clang::FunctionType>()) {
    result.kind = Kind::Function;
    result.element = of(context, function->getReturnType());
    return;
  }
  const bool is_fixed = !type->isVariablyModifiedType();
  const bool has_size = is_fixed && !type->isIncompleteType() && !type->isPlaceholderType();
  if (has_size) result.bytes = context.getTypeSizeInChars(type).getQuantity();

  if (has_size && type->isIntegerType() && type->isBuiltinType() && context.getIntWidth(type) <= 64) {
    result.kind = Kind::Integer;
    result.bits = context.getIntWidth(type);
    result.is_signed = type->isSignedIntegerType();
    result.is_bool = type->isBooleanType();
  } else if (type->isRealFloatingType() && floating_bits(context, type) != 0) {
    result.kind = Kind::Floating;
    result.bits = floating_bits(context, type);
  } else if (is_fixed && type->isPointerType()) {
    result.kind = Kind::Pointer;
    result.element = of(context, type->getPointeeType());
  } else if (is_fixed && type->isArrayType()) {
    result.kind = Kind::Array;
    if (const auto* sized = context.getAsConstantArrayType(type))
      result.length = sized->getSize().getZExtValue();
    result.element = of(context, context.getAsArrayType(type)->getElementType());
  } else if (has_size && type->isRecordType()) {
    result.kind = type->isUnionType() ? Kind::Union : Kind::Struct;
    for (const clang::FieldDecl* field : type->getAsRecordDecl()->fields()) {
      result.fields.push_back({field->getNameAsString(), of_field(*field),
                               context.getBaseElementType(field->getType()).isVolatileQualified()});
    }
  } else {
    result.kind = Kind::Unsupported;
    result.obstacle = obstacle_of_type(type);
  }
}

const Type* Types::of_field(const clang::FieldDecl& field) {
  const Type* declared = of(field.getASTContext(), field.getType());
  if (!field.isBitField() || declared->kind != Type::Kind::Integer) return declared;
  // Padding may have a width of zero, which in the tree would mean an unbounded integer.
  const unsigned bits = std::max(1U, field.getBitWidthValue(field.getASTContext()));
  if (bits == declared->bits) return declared;
  Type& narrow = store_.emplace_back(*declared);
  narrow.bits = bits;
  return &narrow;
}

bool Types::has_volatile(const clang::ASTContext& context, clang::QualType type) {
  type = context.getBaseElementType(type);
  if (type.isVolatileQualified()) return true;
  const clang::RecordDecl* record = type->getAsRecordDecl();
  if (record == nullptr) return false;
  const auto [known, is_new] = volatile_records_.try_emplace(record);
  if (is_new) {
    known->second = llvm::any_of(record->fields(), [&](const clang::FieldDecl* field) {
      return has_volatile(context, field->getType());
    });
  }
  return known->second;
}

}  // namespace ellcone::c::reader
