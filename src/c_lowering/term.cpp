#include "c_lowering/term.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace ellcone::c {
namespace {

/// No text of the user's goes into a term, so this character cannot mean anything else.
constexpr char slot_mark = '$';

}  // namespace

Term slot_term(SlotId slot) {
  return {slot_mark + std::to_string(slot)};
}

Term infix(const Term& a, std::string_view sign, const Term& b, Binding binding) {
  // Bit operations bind otherwise than in C, and are easier to read with brackets anyway.
  const bool is_bits = binding == Binding::Bits;
  const Binding tighter = static_cast<Binding>(static_cast<int>(binding) + 1);
  const Binding left = is_bits ? Binding::Sign : binding == Binding::Comparison ? Binding::Sum : binding;
  const Binding right = is_bits || binding == Binding::Comparison ? left : tighter;
  return {a.within(left).append(sign) + b.within(right), binding};
}

Term applied(std::string_view function, const std::vector<Term>& arguments) {
  std::string text = std::string(function) + "(";
  for (const Term& argument : arguments) text += (&argument == arguments.data() ? "" : ", ") + argument.text;
  return {text + ")"};
}

Term negated(const Term& term) {
  return {"-" + term.within(Binding::Atom), Binding::Sign};
}

std::string with_names(const std::string& text, const std::function<std::string(SlotId)>& name) {
  std::string named;
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at != end;) {
    const char* const mark = std::find(at, end, slot_mark);
    named.append(at, mark);
    if (mark == end) break;
    SlotId slot = 0;
    at = std::from_chars(mark + 1, end, slot).ptr;
    named += name(slot);
  }
  return named;
}

std::vector<SlotId> slots_in(const Term& term) {
  std::vector<SlotId> slots;
  with_names(term.text, [&](SlotId slot) {
    slots.push_back(slot);
    return std::string();
  });
  return slots;
}

Test Test::always(bool value) {
  return {{value ? "true" : "false"}, {value ? "false" : "true"}, value};
}

Test operator!(Test test) {
  std::swap(test.holds, test.fails);
  if (test.constant) test.constant = !*test.constant;
  return test;
}

Test both(const Test& a, const Test& b) {
  if (a.constant) return *a.constant ? b : a;
  if (b.constant) return *b.constant ? a : b;
  return {{a.holds.within(Binding::And) + " && " + b.holds.within(Binding::And), Binding::And},
          {a.fails.text + " || " + b.fails.text, Binding::Or},
          std::nullopt,
          std::max(a.format, b.format)};
}

Test either(const Test& a, const Test& b) {
  return !both(!a, !b);
}

}  // namespace ellcone::c
