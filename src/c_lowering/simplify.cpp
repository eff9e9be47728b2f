// The translator writes every store, since it cannot know which will be read. Most of those of constants
// never are, as the reads were folded. No step here changes a check, a choice or a value that is read.
#include <algorithm>
#include <utility>

#include "c_lowering/code.hpp"
#include "c_lowering/limits.hpp"

namespace ellcone::c {
namespace {

class Simplifier {
 public:
  Simplifier(const std::vector<Slot>& slots, bool has_exit) : slots_(slots), has_exit_(has_exit) {}

  /// Returns whether anything changed.
  bool pass(Code& code) {
    uses_.assign(slots_.size(), {});
    count(code, 0);
    changed_ = false;
    rewrite(code, has_exit_);
    return changed_;
  }

 private:
  struct Uses {
    std::size_t reads = 0;
    std::size_t stores = 0;
    bool is_reported = false;  ///< The user will want its range, even if nothing reads it.
  };

  void count(const Code& code, std::size_t loop_depth) {
    for (const Line& line : code) {
      for (const SlotId slot : slots_read_by(line)) ++uses_[slot].reads;
      if (line.kind == Line::Kind::Store || line.kind == Line::Kind::Havoc) {
        const Slot& slot = slots_[line.slot];
        ++uses_[line.slot].stores;
        const bool is_result = has_exit_ && slot.scope == 0 && slot.size == 1;
        const bool is_entry = line.is_estimated && slot.size > limits::reported_estimates;
        const bool varies = !(line.is_constant || is_entry) || loop_depth > slot.loop_depth;
        if (slot.name && (is_result || varies)) uses_[line.slot].is_reported = true;
      }
      count(line.body, loop_depth + (line.kind == Line::Kind::Loop ? 1 : 0));
      count(line.otherwise, loop_depth);
    }
  }

  bool is_idle(const Line& line) const {
    if (line.kind == Line::Kind::If || line.kind == Line::Kind::Block)
      return line.body.empty() && line.otherwise.empty();
    return line.kind == Line::Kind::Store && (line.checks.empty() || line.is_estimated) && !line.input &&
           uses_[line.slot].reads == 0 && !uses_[line.slot].is_reported;
  }

  /// `t = e; x = t;` is `x = e;` if nothing else uses t, and x would check e in the same way.
  bool is_passed_on(const Line& first, const Line& second) const {
    if (first.kind != Line::Kind::Store || second.kind != Line::Kind::Store || first.index ||
        first.is_constant)
      return false;
    const Slot& middle = slots_[first.slot];
    const Scalar type = slots_[second.slot].type;
    const bool fits =
        middle.type == type || (middle.type == any_integer && !type.is_floating && !type.is_bool);
    return fits && !middle.name && uses_[first.slot].reads == 1 && uses_[first.slot].stores == 1 &&
           second.value == slot_term(first.slot) && second.checks.empty();
  }

  /// A constant that is replaced within a row of constant stores is never seen.
  void drop_overwritten(Code& code) {
    std::set<std::pair<SlotId, std::string>> later;
    Code kept;
    for (auto line = code.rbegin(); line != code.rend(); ++line) {
      if (!line->is_constant) later.clear();
      if (!line->is_constant || later.emplace(line->slot, line->index.value_or(Term{}).text).second)
        kept.push_back(std::move(*line));
    }
    changed_ = changed_ || kept.size() != code.size();
    std::ranges::reverse(kept);
    code = std::move(kept);
  }

  static void shorten(Line& line) {
    if (line.kind == Line::Kind::If && line.body.empty()) {
      std::swap(line.body, line.otherwise);
      line.test = !line.test;
    }
    if (line.kind != Line::Kind::Loop || !line.test.constant || line.body.empty()) return;
    const Line& first = line.body.front();
    if (first.kind == Line::Kind::If && first.otherwise.empty() && first.body.size() == 1 &&
        first.body.front().kind == Line::Kind::Break) {
      line.test = !first.test;
      line.body.erase(line.body.begin());
    }
  }

  /// Names never repeat, so a block without a comment serves only to keep dead variables out of the reports.
  bool is_needless(const Line& block, bool is_watched) const {
    const auto sets_own = [&](const Line& line) {
      return (line.kind == Line::Kind::Store || line.kind == Line::Kind::Havoc) &&
             slots_[line.slot].scope >= block.scope;
    };
    return block.kind == Line::Kind::Block && block.comment.empty() &&
           !(is_watched && any_line(block, sets_own));
  }

  /// `is_watched` says that what is in scope at the end of the code is in a report.
  void rewrite(Code& code, bool is_watched) {
    const auto past_loops = std::find_if(code.rbegin(), code.rend(), has_loop).base();
    Code kept;
    for (auto line = code.begin(); line != code.end(); ++line) {
      shorten_saturation(*line, slots_);
      rewrite(line->body, false);
      rewrite(line->otherwise, false);
      shorten(*line);
      if (is_idle(*line)) {
        changed_ = true;
      } else if (!kept.empty() && is_passed_on(kept.back(), *line)) {
        kept.back().slot = line->slot;
        kept.back().index = line->index;
        changed_ = true;
      } else if (is_needless(*line, is_watched || line + 1 < past_loops)) {
        std::ranges::move(line->body, std::back_inserter(kept));
        changed_ = true;
      } else {
        kept.push_back(std::move(*line));
      }
    }
    code = std::move(kept);
    drop_overwritten(code);
  }

  const std::vector<Slot>& slots_;
  bool has_exit_;
  std::vector<Uses> uses_;
  bool changed_ = false;
};

}  // namespace

void simplify(Code& code, const std::vector<Slot>& slots, bool has_exit) {
  // Each pass removes one link of a chain of unread copies, and a long chain does no harm.
  constexpr int most_passes = 8;
  Simplifier simplifier(slots, has_exit);
  for (int pass = 0; pass < most_passes && simplifier.pass(code); ++pass) {
  }
}

}  // namespace ellcone::c
