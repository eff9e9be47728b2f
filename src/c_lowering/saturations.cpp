// C has no operator that saturates an integer, so it is written as a chain of `if`s. As one `clamp` it is
// easier to read, and the graph can do without a path for each way through it.
#include <algorithm>

#include "c_lowering/code.hpp"

namespace ellcone::c {
namespace {

bool is_plain_store(const Code& code) {
  return code.size() == 1 && code[0].kind == Line::Kind::Store && !code[0].index && code[0].checks.empty() &&
         !code[0].input;
}

/// `if (source > limit) target = limit;`, or the same for a lower limit.
struct OneSide {
  SlotId target = 0;
  Term source;
  Term limit;
  bool is_upper = false;
};

std::optional<OneSide> side_of(const Line& line, const std::vector<Slot>& slots) {
  if (line.kind != Line::Kind::If || !line.checks.empty() || !is_plain_store(line.body)) return std::nullopt;
  const Line& store = line.body[0];
  const std::vector<SlotId> read = slots_in(line.test.holds);
  const auto is_integer = [&](SlotId slot) {
    return !slots[slot].type.is_floating && !slots[slot].type.is_bool && slots[slot].size == 1;
  };
  if (!store.is_constant || read.size() != 1 || !is_integer(read[0]) || !is_integer(store.slot))
    return std::nullopt;
  const Term source = slot_term(read[0]);
  for (const std::string_view sign : {" > ", " >= ", " < ", " <= "}) {
    if (line.test.holds == infix(source, sign, store.value, Binding::Comparison))
      return OneSide{store.slot, source, store.value, sign[1] == '>'};
  }
  return std::nullopt;
}

/// The value that the target has where no limit acts, if that is the source, or the source narrowed to the
/// target's type. The limits are of that type, so narrowing leaves them as they are.
bool passes_source(const Code& rest, const OneSide& side, const std::string& narrowing) {
  if (rest.empty()) return side.source == slot_term(side.target);
  return is_plain_store(rest) && rest[0].slot == side.target &&
         (rest[0].value == side.source || rest[0].value == applied(narrowing, {side.source}));
}

}  // namespace

void shorten_saturation(Line& line, const std::vector<Slot>& slots) {
  const std::optional<OneSide> first = side_of(line, slots);
  if (!first) return;
  const std::optional<OneSide> second =
      line.otherwise.size() == 1 ? side_of(line.otherwise[0], slots) : std::nullopt;
  Term value = applied(first->is_upper ? "min" : "max", {first->source, first->limit});
  if (second) {
    const Term& low = first->is_upper ? second->limit : first->limit;
    const Term& high = first->is_upper ? first->limit : second->limit;
    if (second->target != first->target || second->source != first->source ||
        second->is_upper == first->is_upper || Rational(low.text) > Rational(high.text))
      return;
    value = applied("clamp", {first->source, low, high});
  }
  const Code& rest = second ? line.otherwise[0].otherwise : line.otherwise;
  const std::string narrowing = slots[first->target].type.name();
  if (!passes_source(rest, *first, narrowing)) return;
  if (!rest.empty() && rest[0].value != first->source) value = applied(narrowing, {value});
  line = {.slot = first->target, .value = std::move(value), .origin = line.origin};
}

}  // namespace ellcone::c
