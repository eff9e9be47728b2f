// C leaves open the order in which operands and arguments are evaluated. An expression is refused if one of
// them writes what another reads or writes. So every order gives one result, and the term of an operand is
// still right after the other operands have run.
#include <span>

#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

/// A slot that `later` touches, where one side writes what the other touches.
std::optional<SlotId> clash(std::span<const Access> earlier, std::span<const Access> later) {
  if (earlier.empty() || later.empty()) return std::nullopt;
  const bool indexes_earlier = earlier.size() < later.size();
  std::map<SlotId, std::map<std::optional<std::size_t>, bool>> is_written;
  for (const Access& access : indexes_earlier ? earlier : later)
    is_written[access.slot][access.index] |= access.is_write;
  for (const Access& access : indexes_earlier ? later : earlier) {
    const auto slot = is_written.find(access.slot);
    if (slot == is_written.end()) continue;
    for (const auto& [index, is_write] : slot->second) {
      if ((is_write || access.is_write) && (!index || !access.index || index == access.index))
        return access.slot;
    }
  }
  return std::nullopt;
}

}  // namespace

void Translator::unsequenced(const Origin& origin, const std::vector<Action>& actions) {
  const std::size_t start = emit_.accesses().size();
  for (const Action& action : actions) {
    const std::size_t middle = emit_.accesses().size();
    action();
    const std::span<const Access> accesses = emit_.accesses();
    if (const std::optional<SlotId> slot =
            clash(accesses.subspan(start, middle - start), accesses.subspan(middle))) {
      const std::optional<NameOrigin>& name = emit_.slots()[*slot].name;
      refuse(origin,
             "one operand changes " + (name ? "'" + name->name + "'" : "a variable") +
                 " and another uses it, and C does not say which comes first",
             "put one of them in a statement of its own");
    }
  }
}

std::pair<Value, Value> Translator::both_operands(const Expr& expr) {
  insist_on_one_promotion(expr);
  std::pair<Value, Value> values;
  unsequenced(expr.origin, {[&] { values.first = evaluate(expr.operands[0]); },
                            [&] { values.second = evaluate(expr.operands[1]); }});
  return values;
}

}  // namespace ellcone::c
