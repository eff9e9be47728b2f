#include "c_lowering/state.hpp"

namespace ellcone::c {

const Contents::Cell& Contents::at(std::size_t index) const {
  const auto found = cells.find(index);
  return found == cells.end() ? rest : found->second;
}

void Contents::set(std::size_t index, Cell cell) {
  estimates.erase(index);
  if (cell == rest) {
    cells.erase(index);
  } else {
    cells[index] = std::move(cell);
  }
}

void Contents::join(const Contents& other) {
  const auto common = [](const Cell& a, const Cell& b) { return a == b ? a : Cell(); };
  Contents joined{common(rest, other.rest), {}, targets};
  for (const auto& [index, cell] : cells) joined.set(index, common(cell, other.at(index)));
  for (const auto& [index, cell] : other.cells) joined.set(index, common(cell, at(index)));
  for (const auto& [index, estimate] : estimates) {
    const auto found = other.estimates.find(index);
    if (found != other.estimates.end() && found->second == estimate) joined.estimates.insert(*found);
  }
  joined.targets.insert(other.targets.begin(), other.targets.end());
  *this = std::move(joined);
}

const Contents& contents_of(const State& state, const std::vector<Slot>& slots, SlotId slot) {
  const auto found = state.find(slot);
  return found == state.end() ? *slots[slot].initial : *found->second;
}

Contents& contents_to_change(State& state, const std::vector<Slot>& slots, SlotId slot) {
  std::shared_ptr<Contents>& contents = state[slot];
  if (contents.use_count() != 1)
    contents = std::make_shared<Contents>(contents ? *contents : *slots[slot].initial);
  return *contents;
}

std::vector<SlotId> join(State& state, const State& other, const std::vector<Slot>& slots) {
  std::set<SlotId> listed;
  for (const auto& entry : state) listed.insert(listed.end(), entry.first);
  for (const auto& entry : other) listed.insert(entry.first);
  std::vector<SlotId> changed;
  for (const SlotId slot : listed) {
    const Contents& ours = contents_of(state, slots, slot);
    const Contents& theirs = contents_of(other, slots, slot);
    if (&ours == &theirs) continue;
    Contents joined = ours;
    joined.join(theirs);
    if (joined == ours) continue;
    state[slot] = std::make_shared<Contents>(std::move(joined));
    changed.push_back(slot);
  }
  return changed;
}

}  // namespace ellcone::c
