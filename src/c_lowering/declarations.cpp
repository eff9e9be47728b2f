#include "c_lowering/declarations.hpp"

#include <algorithm>

namespace ellcone::c {
namespace {

class Placement {
 public:
  explicit Placement(const std::vector<Slot>& slots) : slots_(slots) {}

  void visit(const Code& code, std::size_t loop_depth) {
    for (const Line& line : code) {
      path_.push_back({&code, &line, loop_depth});
      for (const SlotId slot : slots_read_by(line)) mention(slot);
      if (line.kind == Line::Kind::Store || line.kind == Line::Kind::Havoc) mention(line.slot);
      visit(line.body, loop_depth + (line.kind == Line::Kind::Loop ? 1 : 0));
      visit(line.otherwise, loop_depth);
      path_.pop_back();
    }
  }

  std::map<const Line*, std::vector<SlotId>> result() const {
    std::map<const Line*, std::vector<SlotId>> declared;
    for (const auto& [slot, path] : first_) declared[path.back().line].push_back(slot);
    return declared;
  }

 private:
  struct Step {
    const Code* code = nullptr;
    const Line* line = nullptr;
    std::size_t loop_depth = 0;
  };

  void mention(SlotId id) {
    std::vector<Step>& first = first_.try_emplace(id, path_).first->second;
    const Slot& slot = slots_[id];
    // What lasts for the whole program stays at its top level, where the report of the exit looks.
    const bool is_global = slot.is_table || (slot.scope == 0 && slot.name);
    const std::size_t most = is_global ? 1 : std::min(first.size(), path_.size());
    std::size_t shared = 1;
    while (shared < most && first[shared].code == path_[shared].code &&
           first[shared].loop_depth <= slot.loop_depth)
      ++shared;
    first.resize(shared);
  }

  const std::vector<Slot>& slots_;
  std::vector<Step> path_;
  /// The way to each variable's first mention, as far as all its mentions share the lists on it.
  std::map<SlotId, std::vector<Step>> first_;
};

}  // namespace

std::map<const Line*, std::vector<SlotId>> place_declarations(const Code& code,
                                                              const std::vector<Slot>& slots) {
  Placement placement(slots);
  placement.visit(code, 0);
  return placement.result();
}

}  // namespace ellcone::c
