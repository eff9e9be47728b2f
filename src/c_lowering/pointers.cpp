// Following, moving and comparing pointers.
#include <algorithm>

#include "c_lowering/limits.hpp"
#include "c_lowering/memory.hpp"

namespace ellcone::c {
namespace {

Test points_at(const Pointer& pointer, PartId part) {
  if (!pointer.targets.contains(part) || pointer.targets.size() == 1)
    return Test::always(pointer.targets.contains(part));
  return compare(part == null_part ? Operator::LessEqual : Operator::Equal, pointer.part, constant(part));
}

/// After a check that it is in the range.
void narrow(Number& offset, const Range& range) {
  if (const Range both = meet(offset.range, range); !both.empty()) offset.range = both;
  if (offset.is_constant()) offset = constant(offset.value());
}

[[noreturn]] void refuse_device(const Origin& origin) {
  refuse(origin, "a pointer to a fixed address can only be used to read and write volatiles",
         "put an array or a struct in its place for the analysis");
}

}  // namespace

Place Memory::dereference(const Pointer& pointer, const Type& type, const Origin& origin) const {
  const Type& element = *flattened(type).first;
  if (element.kind == Type::Kind::Unsupported) throw Refusal{origin, element.obstacle};
  for (const PartId part : pointer.targets) {
    if (is_dead(part) || parts_[part].is_out_of_block) {
      refuse(origin, "this pointer may point at a variable whose lifetime has ended",
             "make that variable static, or declare it in an outer block");
    }
    if (part == null_part || part == device_part) continue;
    const Type* const actual = parts_[part].type;
    if (actual == nullptr ? element.kind != Type::Kind::Function : !same_type(*actual, element)) {
      refuse(origin, "this pointer's type is not that of the object that it points at, which is type punning",
             "use the object's own type, and compute with shifts and masks rather than with its bytes");
    }
  }
  return {pointer, &type, origin, Test::always(true), false};
}

void Memory::note_walk(const Origin& origin, std::size_t length) {
  std::size_t& longest =
      walks[{origin.file, origin.position.line, origin.position.column, origin.end.line, origin.end.column}];
  longest = std::max(longest, length);
}

Pointer Memory::checked(Pointer pointer, std::size_t count, Test within, bool is_bounded,
                        const Origin& origin) {
  if (!pointer.part.is_constant()) note_walk(origin, 0);
  emit_.require(!points_at(pointer, null_part), CheckKind::NullPointer, origin);
  pointer.targets.erase(null_part);
  if (pointer.targets.size() == 1) pointer.part = constant(*pointer.targets.begin());
  if (pointer.targets.contains(device_part)) {
    if (pointer.targets.size() > 1) refuse_device(origin);
    emit_.require(within, CheckKind::Subscript, origin);
    return pointer;
  }
  std::map<std::size_t, Test> rows;
  for (const PartId part : pointer.targets) {
    Test& has_row = rows.try_emplace(parts_[part].row, Test::always(false)).first->second;
    has_row = either(has_row, points_at(pointer, part));
    if (!pointer.row.is_constant() || !pointer.offset.is_constant()) note_walk(origin, parts_[part].copies);
  }
  Test fits = Test::always(false);
  for (const auto& [row, has_row] : rows) {
    if (row < count) continue;
    const Test is_inside = compare(Operator::LessEqual, pointer.offset, constant(row - count));
    fits = either(fits, rows.size() == 1 ? is_inside : both(has_row, is_inside));
  }
  if (!is_bounded)
    within = both(within, both(compare(Operator::GreaterEqual, pointer.offset, constant(0)), fits));
  emit_.require(within, CheckKind::Subscript, origin);
  // Even so, no constant outside the row may be taken for an index.
  if (pointer.offset.is_constant() && (pointer.offset.value() < 0 || fits.constant == false))
    emit_.require(Test::always(false), CheckKind::Subscript, origin);
  narrow(pointer.offset, {Rational(0), Rational(rows.rbegin()->first - 1)});
  return pointer;
}

Place Memory::access(Place place) {
  Pointer at = checked(std::move(place.at), 1, place.within, place.is_bounded, place.origin);
  narrow(at.offset, place.offsets);
  // Each link of a chain of pointers in arrays would otherwise repeat the terms of the last.
  if (at.row.term.text.size() + at.offset.term.text.size() > limits::term_characters)
    at = std::get<Pointer>(hold(at));
  return {std::move(at), place.type, place.origin};
}

Place Memory::member(const Place& place, std::size_t field, const Origin& origin) {
  const Pointer whole = access(place).at;
  const Type* const type = place.type->fields[field].type;
  if (whole.targets.contains(device_part)) return {whole, type, origin};
  Pointer inner{.targets = {}};
  for (const PartId part : whole.targets) {
    if (place.type->kind == Type::Kind::Union) choose_member(part, field, origin);
    const PartId member = parts_[part].members[field];
    inner.targets.insert(member);
    inner.part = whole.part + constant(member - part);
    inner.row = (whole.row + whole.offset) * constant(parts_[member].row);
  }
  return {inner, type, origin};
}

Pointer Memory::advance(const Pointer& pointer, const Number& count, const Type& type,
                        const Origin& origin) const {
  if (count.is(0)) return pointer;
  Pointer moved = dereference(pointer, type, origin).at;
  moved.offset = pointer.offset + count * constant(flattened(type).second);
  return moved;
}

Number Memory::distance(const Pointer& a, const Pointer& b, const Type& type, const Origin& origin) {
  for (const Pointer* const pointer : {&a, &b}) {
    if (dereference(*pointer, type, origin).at.targets.contains(device_part)) refuse_device(origin);
  }
  const Test in_one_row =
      both(compare(Operator::Equal, a.part, b.part), compare(Operator::Equal, a.row, b.row));
  if (in_one_row.constant == false) {
    refuse(origin, "these pointers point into different arrays, so C gives them no order and no distance",
           "compare or subtract indices");
  }
  // C does order the members of one struct, so a run that comes here need not fail.
  emit_.branch(!in_one_row, [&] {
    emit_.unknown_choice(origin);
    emit_.require(Test::always(false), CheckKind::Subscript, origin);
  });
  Number copies = a.offset - b.offset;
  const std::size_t stride = flattened(type).second;
  if (stride == 1) return copies;
  if (stride == 0) refuse(origin, "these pointers point at arrays of no length", "subtract indices");
  return copies.is_constant() ? constant(floor_of(copies.value() / stride))
                              : unknown(applied("div", {copies.term, constant(stride).term}), any_integer);
}

Test Memory::are_equal(const Pointer& a, const Pointer& b, const Origin& origin) {
  if (b.targets == Targets{null_part}) return points_at(a, null_part);
  if (a.targets == Targets{null_part}) return points_at(b, null_part);
  const Type* common = nullptr;
  for (const Pointer* const pointer : {&a, &b}) {
    for (const PartId part : pointer->targets) {
      if (part == device_part) refuse_device(origin);
      const Type* const type = parts_[part].type;
      // A struct has the address of its first member.
      if (is_dead(part) || (type != nullptr && common != nullptr && !same_type(*type, *common))) {
        refuse(origin,
               "pointers to objects of different types, or to one whose lifetime has ended, are compared",
               "compare indices or identifiers");
      }
      if (type != nullptr) common = type;
    }
  }
  // The end of one array may be where another starts.
  const auto may_touch = [&](const Pointer& end, const Pointer& start) {
    Test is_at_end = Test::always(false);
    for (const PartId part : end.targets) {
      if (parts_[part].type != nullptr)
        is_at_end = either(is_at_end, both(points_at(end, part), compare(Operator::GreaterEqual, end.offset,
                                                                         constant(parts_[part].row))));
    }
    return both(is_at_end, compare(Operator::LessEqual, start.offset, constant(0)));
  };
  const Test in_one_row =
      both(compare(Operator::Equal, a.part, b.part), compare(Operator::Equal, a.row, b.row));
  const auto has_literal = [&](const Pointer& pointer) {
    return std::ranges::any_of(pointer.targets, [&](PartId part) { return parts_[part].is_literal; });
  };
  const Test may_merge = Test::always(has_literal(a) && has_literal(b));
  const Test in_doubt = both(!in_one_row, either(may_merge, either(may_touch(a, b), may_touch(b, a))));
  Test are_same = both(in_one_row, compare(Operator::Equal, a.offset, b.offset));
  if (in_doubt.constant == false) return are_same;
  const SlotId touches = emit_.declare({.stem = "t", .type = flag_type});
  emit_.branch(in_doubt,
               [&] { emit_.write(touches, constant(0), emit_.flag(emit_.unknown_choice(origin))); });
  return either(are_same, is_nonzero(emit_.read(touches, constant(0))));
}

void Memory::for_each_target(const Pointer& pointer, const std::function<void(PartId)>& action) {
  const std::function<void(Targets::const_iterator)> from = [&](Targets::const_iterator part) {
    const auto next = std::next(part);
    if (next == pointer.targets.end()) return action(*part);
    // The smaller targets are ruled out, and the opposite of an equality would be two cases.
    emit_.branch(
        compare(Operator::LessEqual, pointer.part, constant(*part)), [&] { action(*part); },
        [&] { from(next); });
  };
  from(pointer.targets.begin());
}

Value Memory::hold(const Value& value) {
  if (const auto* const number = std::get_if<Number>(&value)) return emit_.hold(*number);
  if (const auto* const pointer = std::get_if<Pointer>(&value))
    return Pointer{pointer->targets, emit_.hold(pointer->part), emit_.hold(pointer->row),
                   emit_.hold(pointer->offset)};
  if (const auto* const place = std::get_if<Place>(&value))
    return Place{std::get<Pointer>(hold(place->at)), place->type, place->origin};
  return value;
}

}  // namespace ellcone::c
