// Reading, writing, filling and copying objects. A flag beside each automatic scalar says whether it has been
// set. It is nearly always a constant, and then leaves no trace in the translation.
#include <algorithm>

#include "c_lowering/arithmetic.hpp"
#include "c_lowering/memory.hpp"

namespace ellcone::c {
namespace {

bool is_aggregate(const Type& type) {
  return type.kind == Type::Kind::Struct || type.kind == Type::Kind::Union || type.kind == Type::Kind::Array;
}

void insist_on_memory(const Place& place) {
  if (place.type->kind == Type::Kind::Unsupported) throw Refusal{place.origin, place.type->obstacle};
  if (place.at.targets.contains(device_part)) {
    refuse(place.origin, "what lies at a fixed address is not known",
           "declare it volatile, and read or write it one number at a time");
  }
}

}  // namespace

Value Memory::read(PartId leaf, const Number& index) {
  const Part& part = parts_[leaf];
  if (part.is_volatile) {
    // The qualifier has been cast away, as for a DMA buffer, so a compiled replay could not supply the value.
    if (part.slots.size() > 1)
      refuse(emit_.statement, "a volatile pointer is read here", "drop its `volatile` for the analysis");
    const Scalar type = scalar_of(*part.type, emit_.statement);
    const Number any = emit_.input(input_of(InputOrigin::Kind::Unknown, type, emit_.statement));
    return Arithmetic(emit_, emit_.statement).convert(any, type);
  }
  if (part.slots.size() == 1) {
    Number number = emit_.read(part.slots[0], index);
    if (!part.category) return number;
    Number category = emit_.read(*part.category, index);
    category.range = meet(category.range, {Rational(NegativeInfinity), Rational(NotANumber)});
    if (!category.is(0)) number.category = std::make_shared<Number>(std::move(category));
    return number;
  }
  Pointer pointer{emit_.contents(part.slots[0]).targets, emit_.read(part.slots[0], index),
                  emit_.read(part.slots[1], index), emit_.read(part.slots[2], index)};
  if (pointer.part.is_constant()) pointer.targets = {pointer.part.value().get_num().get_ui()};
  return pointer;
}

Number Memory::was_set(PartId leaf, const Number& index) {
  return parts_[leaf].is_set ? emit_.read(*parts_[leaf].is_set, index) : constant(1, flag_type);
}

void Memory::write(PartId leaf, const Number& index, const Value& value, const Number& is_set) {
  Part& part = parts_[leaf];
  if (!part.is_set && !is_set.is(1)) {
    // A static starts out set, but a struct that is copied into it may have members that are not.
    Slot flags{.stem = part.stem + "_is_set", .type = flag_type, .size = part.copies};
    flags.initial = std::make_shared<Contents>(Contents{Rational(1)});
    part.is_set = emit_.declare(std::move(flags), part.slots[0]);
  }
  // Only the last of these stores may change what the others' terms read.
  const Number at = part.slots.size() > 1 || part.category ? emit_.hold(index) : index;
  if (part.is_set) emit_.write(*part.is_set, at, is_set);
  if (const auto* const number = std::get_if<Number>(&value)) {
    if (number->category && !part.category) {
      part.category = emit_.declare({.stem = part.stem + "_category", .size = part.copies}, part.slots[0]);
      // Its variable holds only a placeholder while it is not finite, so no range of that is the object's.
      emit_.hide(part.slots[0]);
    }
    if (part.category) emit_.write(*part.category, at, category_of(*number));
    emit_.write(part.slots[0], at, *number);
    return;
  }
  const auto& pointer = std::get<Pointer>(value);
  const Number target = emit_.hold(pointer.part);
  const Number row = emit_.hold(pointer.row);
  emit_.write(part.slots[2], at, pointer.offset);
  emit_.write(part.slots[1], at, row);
  emit_.write(part.slots[0], at, target);
  Targets& targets = emit_.change(part.slots[0]).targets;
  if (part.copies == 1) targets.clear();
  targets.insert(pointer.targets.begin(), pointer.targets.end());
}

Value Memory::load(const Place& place) {
  insist_on_memory(place);
  const Number index = place.at.copy();
  if (is_aggregate(*place.type)) {
    // It is read when it is copied, but the order of evaluation counts it as read now.
    for (const PartId part : place.at.targets) {
      for (const PartId leaf : leaves(part)) emit_.accesses().push_back({parts_[leaf].slots[0]});
    }
    return place;
  }
  const auto load_from = [&](PartId leaf) {
    emit_.require(is_nonzero(was_set(leaf, index)), CheckKind::Uninitialised, place.origin);
    return read(leaf, index);
  };
  if (place.at.targets.size() == 1) return load_from(*place.at.targets.begin());
  const Place chosen = create(*place.type, place.origin, true, "t");
  for_each_target(place.at, [&](PartId leaf) { store(chosen, load_from(leaf)); });
  return load(chosen);
}

void Memory::store(const Place& place, const Value& value) {
  insist_on_memory(place);
  if (const auto* const source = std::get_if<Place>(&value)) return copy(place, *source, 1);
  for_each_target(place.at,
                  [&](PartId leaf) { write(leaf, place.at.copy(), value, constant(1, flag_type)); });
}

void Memory::fill(const Place& first, std::size_t count, unsigned char byte) {
  insist_on_memory(first);
  count *= flattened(*first.type).second;
  const Number start = emit_.hold(first.at.copy());
  for_each_target(first.at, [&](PartId part) {
    for (const PartId leaf : leaves(part)) {
      const Type& type = *parts_[leaf].type;
      Value value = Pointer{};
      if (type.kind != Type::Kind::Pointer) value = constant(0, scalar_of(type, first.origin));
      if (byte != 0) {
        if (type.kind != Type::Kind::Integer || type.bits != 8 * type.bytes) {
          refuse(first.origin, "bytes other than zero are put into something that is not a whole integer",
                 "set the elements in a loop");
        }
        const Integer pattern = ((Integer(1) << type.bits) - 1) / 255 * byte;
        value = Arithmetic(emit_, first.origin).convert(constant(pattern), scalar_of(type, first.origin));
      }
      const std::size_t each = parts_[leaf].copies / parts_[part].copies;
      if (const Part& whole = parts_[leaf]; count * each == whole.copies && whole.slots.size() == 1) {
        emit_.fill(whole.slots[0], std::get<Number>(value).value());
        if (whole.is_set) emit_.fill(*whole.is_set, 1);
        if (whole.category) emit_.fill(*whole.category, 0);
        continue;
      }
      for (std::size_t i = 0; i < count * each; ++i) {
        emit_.spend(1);
        write(leaf, start * constant(each) + constant(i), value, constant(1, flag_type));
      }
    }
  });
}

void Memory::copy_parts(PartId to, const Number& at, PartId from, const Number& start, std::size_t count,
                        const Origin& origin) {
  if (const std::optional<std::size_t> chosen = parts_[from].chosen) choose_member(to, *chosen, origin);
  for (std::size_t field = 0; field < parts_[to].members.size(); ++field) {
    const Number row = constant(parts_[parts_[to].members[field]].row);
    copy_parts(parts_[to].members[field], at * row, parts_[from].members[field], start * row,
               count * parts_[parts_[to].members[field]].row, origin);
  }
  if (parts_[to].slots.empty()) return;
  // Within one vector each element is read before it is overwritten: by the order, or else through copies.
  const Number shift = at - start;
  const bool needs_copies = to == from && !shift.is_constant();
  const bool is_downward = to == from && shift.is_constant() && shift.value() > 0;
  std::vector<std::pair<Value, Number>> copies;
  const auto element = [&](std::size_t i) {
    emit_.spend(1);
    return std::pair(read(from, start + constant(i)), was_set(from, start + constant(i)));
  };
  for (std::size_t i = 0; needs_copies && i < count; ++i) {
    const auto [value, is_set] = element(i);
    copies.emplace_back(hold(value), emit_.hold(is_set));
  }
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t i = is_downward ? count - 1 - step : step;
    const auto [value, is_set] = needs_copies ? copies[i] : element(i);
    write(to, at + constant(i), value, is_set);
  }
}

void Memory::copy(const Place& to, const Place& from, std::size_t count) {
  insist_on_memory(from);
  const Pointer target = std::get<Pointer>(hold(to.at));
  const Pointer source = std::get<Pointer>(hold(from.at));
  for_each_target(target, [&](PartId a) {
    for_each_target(source, [&](PartId b) {
      if (!same_type(*parts_[a].type, *parts_[b].type)) {
        refuse(to.origin, "bytes are copied between objects of different types, which is type punning",
               "compute the value by arithmetic rather than from its bits");
      }
      copy_parts(a, target.copy(), b, source.copy(), count * flattened(*to.type).second, to.origin);
    });
  });
}

std::pair<Place, std::size_t> Memory::block(const Pointer& pointer, const Rational& bytes,
                                            const Origin& origin) {
  const PartId last = *pointer.targets.rbegin();
  if (last == null_part) emit_.require(Test::always(false), CheckKind::NullPointer, origin);
  const Type* const type = parts_[last].type;
  if (type == nullptr) {
    refuse(origin, "this pointer does not point at an object that is known",
           "pass the address of a variable");
  }
  Place first = dereference(pointer, *type, origin);
  const Rational count = type->bytes == 0 ? Rational(1, 2) : Rational(bytes / type->bytes);
  if (!is_integer(count) || (parts_[last].is_member && count > parts_[last].row)) {
    refuse(origin, "these bytes are not whole elements of one array, nor one whole struct or member",
           "give the size by sizeof, or take each member by itself");
  }
  first.at = checked(first.at, count.get_num().get_ui(), Test::always(true), false, origin);
  insist_on_memory(first);
  return {first, count.get_num().get_ui()};
}

}  // namespace ellcone::c
