#include "c_tree/tree.hpp"

#include <algorithm>

namespace ellcone::c {

bool same_type(const Type& a, const Type& b) {
  if (&a == &b) return true;
  if (a.kind != b.kind || a.bits != b.bits || a.is_signed != b.is_signed || a.is_bool != b.is_bool)
    return false;
  if (a.kind == Type::Kind::Array) return a.length == b.length && same_type(*a.element, *b.element);
  if (a.kind != Type::Kind::Struct && a.kind != Type::Kind::Union) return true;
  return a.bytes == b.bytes && std::ranges::equal(a.fields, b.fields, [](const Field& x, const Field& y) {
           return x.name == y.name && same_type(*x.type, *y.type);
         });
}

}  // namespace ellcone::c
