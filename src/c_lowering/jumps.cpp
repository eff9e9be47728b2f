// .imp has no `goto`, and calls are inlined, so `return`, `break`, `continue` and `goto` all become jumps to
// the end of some code. Where one side of an `if` always jumps, what follows moves into the other side.
// Elsewhere the jump sets a flag that guards what follows, as in Erosa and Hendren's "Taming Control Flow".
#include <algorithm>
#include <iterator>

#include "c_lowering/code.hpp"

namespace ellcone::c {
namespace {

bool falls_through(const Code& code) {
  if (code.empty()) return true;
  const Line& last = code.back();
  if (last.kind == Line::Kind::If) return falls_through(last.body) || falls_through(last.otherwise);
  if (last.kind == Line::Kind::Block) return falls_through(last.body);
  if (last.kind == Line::Kind::Assume) return last.test.constant != false;
  return last.kind != Line::Kind::Jump && last.kind != Line::Kind::Break;
}

Code cut_after(Code& code, Code::iterator line) {
  Code rest(std::make_move_iterator(line + 1), std::make_move_iterator(code.end()));
  code.erase(line + 1, code.end());
  return rest;
}

class JumpRemoval {
 public:
  JumpRemoval(Label label, const std::function<SlotId()>& new_flag) : label_(label), new_flag_(new_flag) {}

  /// The end of `code` is the label.
  void strip(Code& code, std::size_t depth) {
    const auto first = first_jump(code);
    if (first == code.end()) return;
    Code rest = cut_after(code, first);
    Line& line = code.back();
    if (line.kind == Line::Kind::Jump) {
      code.pop_back();
      return;
    }
    if (Code* const open = rest.empty() ? nullptr : place_for(rest, line, depth)) {
      std::ranges::move(rest, std::back_inserter(*open));
      rest.clear();
    }
    if (!rest.empty()) raise_flag(line);
    if (line.kind == Line::Kind::Loop) {
      leave(line.body);
    } else {
      strip(line.body, depth + 1);
      strip(line.otherwise, depth + 1);
    }
    // The guarded pieces stand side by side, so that many jumps do not nest deeply.
    while (!rest.empty()) {
      const auto next = first_jump(rest);
      Code later = next == rest.end() ? Code() : cut_after(rest, next);
      Line guard{
          .kind = Line::Kind::If, .test = !flag(), .body = std::move(rest), .origin = code.back().origin};
      if (!later.empty()) raise_flag(guard);
      strip(guard.body, depth + 1);
      code.push_back(std::move(guard));
      rest = std::move(later);
    }
  }

 private:
  static constexpr std::size_t deepest = 60;

  bool jumps(const Line& line) const {
    return any_line(line,
                    [&](const Line& part) { return part.kind == Line::Kind::Jump && part.label == label_; });
  }

  Code::iterator first_jump(Code& code) const {
    return std::ranges::find_if(code, [&](const Line& line) { return jumps(line); });
  }

  /// The one list of lines from which a run goes on to `rest`, if there is such a list.
  static Code* place_for(const Code& rest, Line& line, std::size_t depth) {
    // A loop would have the temporaries of the block in scope, and so in its invariant.
    if (depth > deepest || line.kind == Line::Kind::Loop || std::ranges::any_of(rest, has_loop))
      return nullptr;
    if (line.kind == Line::Kind::Block || !falls_through(line.otherwise)) return &line.body;
    return falls_through(line.body) ? nullptr : &line.otherwise;
  }

  Test flag() {
    if (!flag_) flag_ = new_flag_();
    Number number = unknown(slot_term(*flag_), flag_type);
    number.slot = flag_;
    return is_nonzero(number);
  }

  /// Makes each jump inside the line set the flag.
  void raise_flag(Line& line) {
    flag();
    for (Code* const code : {&line.body, &line.otherwise}) {
      for (Line& inner : *code) raise_flag(inner);
      const auto jump = std::ranges::find_if(
          *code, [&](const Line& inner) { return inner.kind == Line::Kind::Jump && inner.label == label_; });
      if (jump != code->end())
        code->insert(jump, {.slot = *flag_, .value = {"true"}, .is_constant = true, .origin = jump->origin});
    }
  }

  /// The code is in a loop, and the label follows that loop.
  void leave(Code& code) {
    for (std::size_t i = 0; i < code.size(); ++i) {
      Line& line = code[i];
      if (!jumps(line)) continue;
      if (line.kind == Line::Kind::Loop) raise_flag(line);
      leave(line.body);
      leave(line.otherwise);
      if (line.kind == Line::Kind::Jump) line.kind = Line::Kind::Break;
      if (line.kind != Line::Kind::Loop) continue;
      const Line out{.kind = Line::Kind::Break, .origin = line.origin};
      code.insert(code.begin() + static_cast<std::ptrdiff_t>(i) + 1,
                  {.kind = Line::Kind::If, .test = flag(), .body = {out}, .origin = out.origin});
    }
  }

  Label label_;
  const std::function<SlotId()>& new_flag_;
  std::optional<SlotId> flag_;
};

}  // namespace

void remove_jumps(Code& code, Label label, const std::function<SlotId()>& new_flag) {
  JumpRemoval(label, new_flag).strip(code, 0);
}

}  // namespace ellcone::c
