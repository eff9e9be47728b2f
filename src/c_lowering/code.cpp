#include "c_lowering/code.hpp"

#include <algorithm>

namespace ellcone::c {

bool any_line(const Line& line, const std::function<bool(const Line&)>& test) {
  const auto inside = [&](const Line& inner) { return any_line(inner, test); };
  return test(line) || std::ranges::any_of(line.body, inside) || std::ranges::any_of(line.otherwise, inside);
}

bool has_loop(const Line& line) {
  return any_line(line, [](const Line& part) { return part.kind == Line::Kind::Loop; });
}

std::vector<SlotId> slots_read_by(const Line& line) {
  if (line.is_constant) return {};
  return slots_in(
      {line.value.text + " " + line.test.holds.text + " " + (line.index ? line.index->text : "")});
}

}  // namespace ellcone::c
