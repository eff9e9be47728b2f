// The emitter's reads and writes of variables.
#include <algorithm>

#include "c_lowering/emitter.hpp"
#include "c_lowering/limits.hpp"

namespace ellcone::c {
namespace {

std::optional<std::size_t> known_index(const Slot& slot, const Number& index) {
  if (slot.size == 1) return 0;
  return index.is_constant() ? std::optional(index.value().get_num().get_ui()) : std::nullopt;
}

/// The hull of the elements, if all are constants.
std::optional<Range> known_range(const Contents& contents, std::size_t size) {
  std::optional<Range> range;
  if (contents.cells.size() < size) {
    if (!contents.rest) return std::nullopt;
    range = Range::point(*contents.rest);
  }
  for (const auto& [index, cell] : contents.cells) {
    if (!cell) return std::nullopt;
    range = range ? hull(*range, Range::point(*cell)) : Range::point(*cell);
  }
  return range;
}

/// The nominal values of the elements, and how far any is from its own, if all are constant or nearly so.
std::optional<std::pair<Contents, Rational>> nominal_contents(Contents contents, std::size_t size) {
  Rational doubt;
  for (const auto& [index, estimate] : std::exchange(contents.estimates, {})) {
    contents.set(index, estimate.nominal);
    doubt = std::max(doubt, (estimate.range + Range::point(-estimate.nominal)).magnitude().value());
  }
  if (!known_range(contents, size)) return std::nullopt;
  return std::pair(std::move(contents), std::move(doubt));
}

/// A constant's term may be a variable that holds it.
Term index_term(const Number& index) {
  return {(index.is_constant() ? constant(index.value()) : index).term.within(Binding::Sum), Binding::Sum};
}

Term element_term(SlotId slot, const Number& index) {
  return {slot_term(slot).text + "[" + index_term(index).text + "]"};
}

Line store_of(const Number& value, Line line) {
  line.value = value.type.is_bool && !value.is_constant() ? is_nonzero(value).holds : value.term;
  line.is_estimated = value.nominal.has_value();
  if (value.rounds_at) line.checks.push_back({CheckKind::Overflow, CheckKind::Overflow, *value.rounds_at});
  return line;
}

Number variable(SlotId slot, Scalar type) {
  Number number = unknown(slot_term(slot), type);
  number.slot = slot;
  return number;
}

}  // namespace

InputOrigin input_of(InputOrigin::Kind kind, Scalar type, const Origin& origin, std::string function) {
  return {kind, std::move(function), type.is_floating, type.bits, type.is_signed, origin};
}

SlotId Emitter::declare(Slot slot, std::optional<SlotId> beside) {
  spend(1);
  slot.scope = beside ? slots_[*beside].scope : scopes_.back();
  slot.loop_depth = beside ? slots_[*beside].loop_depth : loop_depth_;
  slots_.push_back(std::move(slot));
  return slots_.size() - 1;
}

void Emitter::hide(SlotId slot) {
  slots_[slot].name.reset();
  for (const SlotId row : slots_[slot].rows) hide(row);
}

/// A `const` that stands in for the slot, which the analysis can treat as a table.
SlotId Emitter::table_of(SlotId slot, const Contents& entries) {
  const auto [first, end] = tables_.equal_range(slot);
  const auto known =
      std::find_if(first, end, [&](const auto& table) { return *slots_[table.second].initial == entries; });
  if (known != end) return known->second;
  Slot table{
      .stem = slots_[slot].stem, .type = slots_[slot].type, .size = slots_[slot].size, .is_table = true};
  table.initial = std::make_shared<Contents>(entries);
  slots_.push_back(std::move(table));
  return tables_.emplace(slot, slots_.size() - 1)->second;
}

SlotId Emitter::row_at(SlotId slot, const Number& index) {
  const std::vector<SlotId>& rows = slots_[slot].rows;
  if (rows.empty() || !index.range.bounded()) return slot;
  const std::size_t length = slots_[rows.front()].size;
  const Rational number = floor_of(*index.range.low / length);
  if (number < 0 || number >= rows.size() || number != floor_of(*index.range.high / length)) return slot;
  const SlotId row = rows[number.get_num().get_ui()];
  if (!index.is_constant()) slots_[row].is_walked = true;
  return row;
}

Number Emitter::read(SlotId slot, const Number& index) {
  const Scalar type = slots_[slot].type;
  const std::size_t size = slots_[slot].size;
  const std::optional<std::size_t> element = known_index(slots_[slot], index);
  accesses_.push_back({slot, element, false});
  if (element) {
    if (const Contents::Cell& cell = contents(slot).at(*element)) return constant(*cell, type);
    Number number =
        size == 1 ? variable(slot, type) : unknown(element_term(row_at(slot, index), index), type);
    const auto& estimates = contents(slot).estimates;
    if (const auto found = estimates.find(*element); found != estimates.end()) {
      number.nominal = found->second.nominal;
      number.range = found->second.range;
    }
    return number;
  }
  spend(contents(slot).cells.size() / limits::slots_in_step);
  const std::optional<Range> range = known_range(contents(slot), size);
  if (!range && !contents(slot).estimates.empty()) {
    if (const auto nominal = nominal_contents(contents(slot), size)) {
      const Term entry = element_term(table_of(slot, nominal->first), index);
      return hold(unknown(infix(entry, " + ", about(0, nominal->second, type), Binding::Sum), type));
    }
  }
  if (!range) return unknown(element_term(row_at(slot, index), index), type);
  if (range->low == range->high) return constant(*range->low, type);
  Number entry = unknown(element_term(table_of(slot, contents(slot)), index), type);
  // A `const` has no format of its own.
  if (type.is_floating) return hold(entry);
  entry.range = *range;
  return entry;
}

void Emitter::write(SlotId slot, const Number& index, const Number& value) {
  const std::size_t size = slots_[slot].size;
  const std::optional<std::size_t> element = known_index(slots_[slot], index);
  const Contents::Cell cell = value.is_constant() ? Contents::Cell(value.value()) : std::nullopt;
  accesses_.push_back({slot, element, true});
  if (element) {
    if (cell && contents(slot).at(*element) == cell) return;
    change(slot).set(*element, cell);
    if (value.nominal && !cell) change(slot).estimates[*element] = {*value.nominal, value.range};
  } else {
    if (cell && known_range(contents(slot), size) == value.range) return;
    Contents& contents = change(slot);
    contents.join({cell, {}, contents.targets});
  }
  Line line{.slot = row_at(slot, index), .is_constant = element && cell};
  if (size > 1) line.index = index_term(index);
  emit(store_of(cell ? constant(*cell, value.type) : value, std::move(line)));
}

void Emitter::fill(SlotId slot, const Rational& value) {
  accesses_.push_back({slot, std::nullopt, true});
  if (known_range(contents(slot), slots_[slot].size) == Range::point(value)) return;
  Contents& contents = change(slot);
  contents.rest = value;
  contents.cells.clear();
  contents.estimates.clear();
  emit({.slot = slot, .value = constant(value, slots_[slot].type).term, .is_constant = true});
}

Number Emitter::hold(const Number& value, Line line) {
  Number held = value.is_constant() && line.checks.empty() && !line.input
                    ? constant(value.value(), value.type)
                    : Number{};
  if (!held.is_constant()) {
    line.slot = declare({.stem = "t", .type = value.type});
    held = variable(line.slot, value.type);
    held.range = value.range;
    held.nominal = value.nominal;
    emit(store_of(value, std::move(line)));
    if (held.is_constant()) held = constant(held.value(), held.type);
  }
  if (value.category) held.category = std::make_shared<Number>(hold(*value.category));
  return held;
}

Number Emitter::flag(const Test& test) {
  if (test.constant) return constant(*test.constant ? 1 : 0, flag_type);
  const SlotId slot = declare({.stem = "t", .type = flag_type});
  emit({.slot = slot, .value = test.holds});
  return variable(slot, flag_type);
}

Number Emitter::input(const InputOrigin& origin, const Number* low, const Number* high) {
  const Scalar type{origin.is_floating, origin.bits, origin.is_signed && !origin.is_floating};
  if (type.is_floating && low == nullptr) {
    const SlotId slot = declare({.stem = "input", .type = type});
    emit({.kind = Line::Kind::Havoc, .slot = slot, .input = origin});
    return variable(slot, type);
  }
  const Number first = low != nullptr ? *low : constant(type.range().low.value());
  const Number last = high != nullptr ? *high : constant(type.range().high.value());
  Number drawn{.type = type.is_floating ? type : any_integer,
               .term = applied(type.is_floating ? "rand" : "randint", {first.term, last.term})};
  const Range range{first.range.low, last.range.high};
  if (range.empty()) assume(Test::always(false));
  if (!type.is_floating) drawn.range = range;
  Number held = hold(drawn, {.input = origin});
  held.type = type;
  return held;
}

Test Emitter::unknown_choice(const Origin& origin) {
  return is_nonzero(input({.kind = InputOrigin::Kind::Unknown, .bits = 1, .origin = origin}));
}

}  // namespace ellcone::c
