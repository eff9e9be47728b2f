// The parts of objects, and their lifetimes.
#include <algorithm>

#include "c_lowering/limits.hpp"
#include "c_lowering/memory.hpp"

namespace ellcone::c {
namespace {

/// A slot for each innermost array of the vector, if they are few and long enough to be worth splitting off.
std::vector<SlotId> declare_rows(Emitter& emit, const Slot& whole, const NameOrigin& name) {
  const std::vector<std::size_t>& dimensions = name.dimensions;
  if (dimensions.size() < 2 || dimensions.back() < limits::shortest_row) return {};
  const std::size_t count = whole.size / dimensions.back();
  std::vector<SlotId> rows;
  for (std::size_t k = 0; count > 1 && count <= limits::rows && k < count; ++k) {
    NameOrigin own{.name = name.name, .dimensions = {dimensions.back()}, .function = name.function};
    std::size_t at = own.name.rfind("[]");
    for (std::size_t level = dimensions.size() - 1, rest = k; level-- > 0; rest /= dimensions[level]) {
      at = own.name.rfind("[]", at - 1);
      own.name.insert(at + 1, std::to_string(rest % dimensions[level]));
    }
    Slot row{.stem = whole.stem + "_" + std::to_string(k), .type = whole.type, .size = dimensions.back()};
    if (whole.name) row.name = std::move(own);
    rows.push_back(emit.declare(std::move(row)));
  }
  return rows;
}

}  // namespace

std::pair<const Type*, std::size_t> flattened(const Type& type) {
  if (type.kind != Type::Kind::Array) return {&type, 1};
  const auto [element, count] = flattened(*type.element);
  return {element, count * type.length};
}

PartId Memory::add_part(const Type& type, std::size_t outer, NameOrigin name, Traits traits,
                        const Origin& origin) {
  emit_.spend(1);
  for (const Type* array = &type; array->kind == Type::Kind::Array; array = array->element) {
    name.name += "[]";
    name.dimensions.push_back(array->length);
  }
  const auto [element, row] = flattened(type);
  if (outer != 0 && row > limits::elements / outer)
    refuse(origin, "this array is too large to analyse",
           "make it shorter for the analysis, by a macro and -D");
  const PartId id = parts_.size();
  Part part{element, row, outer * row, emit_.current_scope(), name.name};
  parts_.emplace_back();
  const auto slot = [&](const std::string& suffix, Scalar scalar) {
    Slot made{.stem = part.stem + suffix, .type = scalar, .size = part.copies};
    if (traits.is_named && !traits.is_volatile && suffix.empty()) made.name = name;
    made.rows = declare_rows(emit_, made, name);
    return emit_.declare(std::move(made));
  };
  for (const Field& field : element->fields) {
    NameOrigin inner = name;
    if (!field.name.empty()) inner.name += "." + field.name;
    const Traits own{traits.is_named, traits.is_set, traits.is_volatile || field.is_volatile};
    part.members.push_back(add_part(*field.type, part.copies, inner, own, origin));
    parts_[part.members.back()].is_member = true;
  }
  if (element->kind == Type::Kind::Pointer) {
    part.slots = {slot("_part", any_integer), slot("_row", any_integer), slot("_at", any_integer)};
  } else if (element->kind == Type::Kind::Integer || element->kind == Type::Kind::Floating) {
    part.slots = {slot("", scalar_of(*element, origin))};
  }
  part.is_volatile = traits.is_volatile;
  if (!traits.is_set && !traits.is_volatile && !part.slots.empty()) part.is_set = slot("_is_set", flag_type);
  parts_[id] = std::move(part);
  return id;
}

Place Memory::create(const Type& type, const Origin& origin, bool is_set, const std::string& stem,
                     const Variable* name) {
  const bool is_named = name != nullptr && !name->name.empty();
  const PartId part = add_part(type, 1, {.name = stem, .function = is_named ? name->function : ""},
                               {is_named, is_set, name != nullptr && name->is_volatile}, origin);
  parts_[part].is_literal = name != nullptr && !is_named;
  return {{{part}, constant(part)}, &type, origin};
}

Pointer Memory::pointer_to(const Function& function) {
  const auto [entry, is_new] = functions_.try_emplace(&function, parts_.size());
  if (is_new) parts_.push_back({.function = &function});
  return {{entry->second}, constant(entry->second)};
}

bool Memory::is_dead(PartId part) const {
  return part == dead_part || !emit_.is_open(parts_[part].scope);
}

void Memory::set_out_of_block(PartId part, bool is_outside) {
  parts_[part].is_out_of_block = is_outside;
  for (const PartId member : parts_[part].members) set_out_of_block(member, is_outside);
}

void Memory::forget_dead(State& state) const {
  const auto has_died = [&](PartId part) { return part != dead_part && is_dead(part); };
  for (auto& [slot, contents] : state) {
    if (std::ranges::none_of(contents->targets, has_died)) continue;
    Targets& targets = contents_to_change(state, emit_.slots(), slot).targets;
    std::erase_if(targets, has_died);
    targets.insert(dead_part);
  }
}

void Memory::choose_member(PartId part, std::size_t field, const Origin& origin) {
  std::optional<std::size_t>& chosen = parts_[part].chosen;
  if (chosen.value_or(field) != field) {
    refuse(origin, "two members of one union are used, which is type punning or may be",
           "use a struct, or compute the value by arithmetic rather than from its bits");
  }
  for (const PartId other : chosen ? std::vector<PartId>() : parts_[part].members) {
    if (other == parts_[part].members[field]) continue;
    for (const PartId leaf : leaves(other)) emit_.hide(parts_[leaf].slots[0]);
  }
  chosen = field;
}

std::vector<PartId> Memory::leaves(PartId part) const {
  if (!parts_[part].slots.empty())
    return parts_[part].copies == 0 ? std::vector<PartId>() : std::vector{part};
  std::vector<PartId> all;
  for (const PartId member : parts_[part].members) std::ranges::copy(leaves(member), std::back_inserter(all));
  return all;
}

}  // namespace ellcone::c
