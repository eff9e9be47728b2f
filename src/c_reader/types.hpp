// Clang's types as the tree's.
#pragma once

#include <clang/AST/ASTContext.h>

#include <map>

#include "c_tree/tree.hpp"

namespace ellcone::c::reader {

class Types {
 public:
  explicit Types(std::deque<Type>& store);

  const Type* of(const clang::ASTContext& context, clang::QualType type);
  /// Whether the type, or an element or a member of it at any depth, is `volatile`.
  bool has_volatile(const clang::ASTContext& context, clang::QualType type);

  const Type* exact_integer() const { return exact_integer_; }
  const Type* exact_real() const { return exact_real_; }

 private:
  void describe(const clang::ASTContext& context, clang::QualType type, Type& result);
  const Type* of_field(const clang::FieldDecl& field);

  std::deque<Type>& store_;
  const Type* exact_integer_;
  const Type* exact_real_;
  std::map<const clang::Type*, const Type*> known_;
  std::map<const clang::RecordDecl*, bool> volatile_records_;
};

}  // namespace ellcone::c::reader
