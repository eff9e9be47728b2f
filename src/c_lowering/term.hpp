// The text of .imp expressions and conditions. A variable stands in it as a marked number until the printer
// names it, since only then is it known which variables are left.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ellcone::c {

/// Numbers the variables of the translation.
using SlotId = std::size_t;

/// How tightly a text holds together.
enum class Binding { Or, And, Comparison, Bits, Sum, Product, Sign, Atom };

struct Term {
  std::string text;
  Binding binding = Binding::Atom;

  /// The text, in brackets unless it binds at least so tightly.
  std::string within(Binding least) const { return binding >= least ? text : "(" + text + ")"; }
  bool operator==(const Term&) const = default;
};

Term slot_term(SlotId slot);
/// Groups from the left, as C and .imp both do.
Term infix(const Term& a, std::string_view sign, const Term& b, Binding binding);
Term applied(std::string_view function, const std::vector<Term>& arguments);
Term negated(const Term& term);
/// With repeats.
std::vector<SlotId> slots_in(const Term& term);
std::string with_names(const std::string& text, const std::function<std::string(SlotId)>& name);

/// A condition without effects or checks. Its opposite is kept too, so that no `!(...)` has to be printed.
struct Test {
  Term holds;
  Term fails;
  std::optional<bool> constant;
  /// The width of the floating-point numbers that it compares, or zero. A .imp statement has one format.
  unsigned format = 0;

  static Test always(bool value);
};

Test operator!(Test test);
Test both(const Test& a, const Test& b);
Test either(const Test& a, const Test& b);

}  // namespace ellcone::c
