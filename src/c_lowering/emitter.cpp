// The emitter's control flow.
#include "c_lowering/emitter.hpp"

#include <algorithm>
#include <iterator>

#include "c_lowering/limits.hpp"

namespace ellcone::c {

bool completes(const Action& action) {
  try {
    action();
    return true;
  } catch (const Unreached&) {
    return false;
  }
}

void Emitter::emit(Line line) {
  spend(1 + (line.value.text.size() + line.test.holds.text.size()) / limits::characters_in_step);
  if (line.origin.position.line == 0) line.origin = statement;
  code_->push_back(std::move(line));
}

void Emitter::spend(std::size_t steps) {
  steps_ += steps;
  if (steps_ > limits::steps) {
    refuse(statement,
           "the program is too large to translate, once its calls are inlined and its copies unrolled",
           "analyse a part of it, or use shorter arrays");
  }
}

bool Emitter::write_into(Code& code, const Action& action) {
  if (depth_ == limits::depth) {
    refuse(statement, "blocks, branches and calls are nested too deeply here",
           "analyse a part of the program, or put a long list of cases in a table");
  }
  const Temporarily inside(code_, &code);
  const Temporarily deeper(depth_, depth_ + 1);
  return completes(action);
}

void Emitter::branch(const Test& test, const Action& yes, const Action& no) {
  if (test.constant) return *test.constant ? yes() : no();
  spend(state_.size() / limits::slots_in_step);
  Line line{.kind = Line::Kind::If, .test = test};
  State other = state_;
  const bool after_yes = write_into(line.body, yes);
  std::swap(state_, other);
  const bool after_no = write_into(line.otherwise, no);
  emit(std::move(line));
  if (!after_yes && !after_no) throw Unreached{};
  if (after_yes && after_no) {
    join(state_, other, slots_);
  } else if (after_yes) {
    state_ = std::move(other);
  }
}

bool Emitter::is_open(std::size_t scope) const {
  return std::ranges::binary_search(scopes_, scope);
}

void Emitter::close_scope(std::size_t scope) {
  const auto dies = [&](const State::value_type& entry) { return slots_[entry.first].scope == scope; };
  spend(state_.size() / limits::slots_in_step);
  std::erase_if(state_, dies);
  for (auto& waiting : pending_) std::erase_if(waiting.second, dies);
}

void Emitter::scope(const Action& action, const std::string& comment) {
  const std::size_t id = ++scope_count_;
  const std::size_t first_slot = slots_.size();
  Line block{.kind = Line::Kind::Block, .comment = comment, .scope = id};
  std::vector<std::size_t> scopes = scopes_;
  scopes.push_back(id);
  const Temporarily inside(scopes_, std::move(scopes));
  const bool goes_on = write_into(block.body, action);
  const bool declares = std::any_of(slots_.begin() + static_cast<std::ptrdiff_t>(first_slot), slots_.end(),
                                    [&](const Slot& slot) { return slot.scope == id; });
  if (declares) close_scope(id);
  if ((!declares && comment.empty()) || std::ranges::all_of(block.body, &Line::is_constant)) {
    std::ranges::move(block.body, std::back_inserter(*code_));
  } else {
    emit(std::move(block));
  }
  if (!goes_on) throw Unreached{};
}

void Emitter::in_scope(std::size_t scope, const Action& action) {
  const Temporarily outside(scopes_, {scope});
  action();
}

bool Emitter::loop(const Origin& header, const Action& turn) {
  Line line{.kind = Line::Kind::Loop, .origin = header};
  const Temporarily deeper(loop_depth_, loop_depth_ + 1);
  const bool comes_back = write_into(line.body, turn);
  emit(std::move(line));
  return comes_back;
}

void Emitter::jump(Label label) {
  emit({.kind = Line::Kind::Jump, .label = label});
  if (const auto [waiting, is_first] = pending_.try_emplace(label, state_); !is_first)
    join(waiting->second, state_, slots_);
  throw Unreached{};
}

bool Emitter::land(Label label, std::size_t start, bool from_above) {
  auto waiting = pending_.extract(label);
  if (waiting.empty()) return from_above;
  if (from_above) join(waiting.mapped(), state_, slots_);
  state_ = std::move(waiting.mapped());
  const auto first = code_->begin() + static_cast<std::ptrdiff_t>(start);
  Code stretch(std::make_move_iterator(first), std::make_move_iterator(code_->end()));
  code_->erase(first, code_->end());
  remove_jumps(stretch, label, [&] { return declare({.stem = "done", .type = flag_type}); });
  std::ranges::move(stretch, std::back_inserter(*code_));
  return true;
}

void Emitter::labelled(const std::function<void(Label)>& action) {
  const Label label = new_label();
  const std::size_t start = code_->size();
  if (!land(label, start, completes([&] { action(label); }))) throw Unreached{};
}

void Emitter::claim(const Test& test, const Origin& origin) {
  emit({.kind = Line::Kind::Assert, .test = test, .checks = {{.origin = origin}}});
}

void Emitter::require(const Test& test, CheckKind kind, const Origin& origin) {
  if (test.constant == true) return;
  emit({.kind = Line::Kind::Assert, .test = test, .checks = {{.kind = kind, .origin = origin}}});
  assume(test);
}

void Emitter::assume(const Test& test) {
  if (test.constant == true) return;
  emit({.kind = Line::Kind::Assume, .test = test});
  if (test.constant) throw Unreached{};
}

Emitter::Draft Emitter::draft(const Action& action) {
  spend(state_.size() / limits::slots_in_step);
  Draft draft;
  const Temporarily state(state_, state_);
  const Temporarily pending(pending_, pending_);
  const Temporarily accesses(accesses_, {});
  draft.completes = write_into(draft.code, action);
  draft.state = std::move(state_);
  draft.pending = std::move(pending_);
  draft.accesses = std::move(accesses_);
  return draft;
}

void Emitter::accept(Draft draft) {
  std::ranges::move(draft.code, std::back_inserter(*code_));
  state_ = std::move(draft.state);
  pending_ = std::move(draft.pending);
  accesses_.insert(accesses_.end(), draft.accesses.begin(), draft.accesses.end());
  if (!draft.completes) throw Unreached{};
}

void Emitter::before_main(const Action& action) {
  const Temporarily scopes(scopes_, {0});
  const Temporarily loop_depth(loop_depth_, std::size_t{0});
  const Temporarily state(state_, {});
  const Draft made = draft(action);
  if (!made.completes || !std::ranges::all_of(made.code, &Line::is_constant))
    refuse(statement, "a static that is used here has an initialiser that cannot be worked out",
           "set it in main");
  for (const auto& [slot, contents] : made.state) slots_[slot].initial = contents;
}

}  // namespace ellcone::c
