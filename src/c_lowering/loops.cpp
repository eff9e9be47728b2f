// A loop stays a loop, unless it only computes constants, or unrolling it makes some index or pointer
// constant.
#include <algorithm>

#include "c_lowering/limits.hpp"
#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

struct StaysALoop {};

bool may_leave(const Stmt& stmt, bool is_inner) {
  using Kind = Stmt::Kind;
  if (stmt.kind == Kind::Return || stmt.kind == Kind::Goto || (stmt.kind == Kind::Break && !is_inner))
    return true;
  const bool owns_breaks =
      stmt.kind == Kind::While || stmt.kind == Kind::DoWhile || stmt.kind == Kind::Switch;
  return std::ranges::any_of(stmt.body,
                             [&](const Stmt& part) { return may_leave(part, is_inner || owns_breaks); });
}

/// Only saves the work of trying to unroll it.
bool is_endless(const Stmt& loop) {
  const bool is_true = !loop.expr || (loop.expr->kind == Expr::Kind::Constant && loop.expr->value != 0);
  return is_true && !may_leave(loop.body[0], false);
}

/// What the turns of an unrolled loop have written.
struct Tally {
  std::size_t lines = 0;  ///< Other than stores of constants.
  std::size_t forks = 0;
  bool has_loop = false;

  void add(const Code& code, std::size_t start) {
    bool jumps = false;
    for (std::size_t i = start; i < code.size(); ++i) {
      any_line(code[i], [&](const Line& line) {
        if (!line.is_constant && line.kind != Line::Kind::Block) ++lines;
        jumps = jumps || line.kind == Line::Kind::Jump;
        has_loop = has_loop || line.kind == Line::Kind::Loop;
        return false;
      });
    }
    if (jumps) ++forks;
  }
};

}  // namespace

void Translator::turn(const Stmt& stmt, Label done) {
  const auto go_on = [&] {
    if (!stmt.expr) return;
    const Temporarily here(emit_.statement, stmt.kind == Stmt::Kind::While ? stmt.origin : stmt.expr->origin);
    emit_.scope([&] { emit_.branch(!test(*stmt.expr), [&] { emit_.jump(done); }); });
  };
  const Temporarily no_break(frame_->next_break, Label{0});
  const Temporarily no_continue(frame_->next_continue, Label{0});
  emit_.scope([&] {
    const Temporarily block(frame_->block, emit_.current_scope());
    if (stmt.kind == Stmt::Kind::While) go_on();
    emit_.labelled([&](Label next) {
      const Temporarily break_target(frame_->next_break, done);
      const Temporarily continue_target(frame_->next_continue, next);
      execute(stmt.body[0]);
    });
    execute(stmt.body[1]);
    if (stmt.kind == Stmt::Kind::DoWhile) go_on();
  });
}

/// Translates the body until what was taken as known at the head is also known when a run comes back to it.
void Translator::keep(const Stmt& stmt) {
  emit_.labelled([&](Label done) {
    for (bool is_first = true;; is_first = false) {
      bool comes_back = false;
      Emitter::Draft draft =
          emit_.draft([&] { comes_back = emit_.loop(stmt.origin, [&] { turn(stmt, done); }); });
      memory_.forget_dead(draft.state);
      const std::vector<SlotId> changed =
          comes_back ? join(emit_.state(), draft.state, emit_.slots()) : std::vector<SlotId>();
      if (changed.empty()) {
        draft.completes = false;
        return emit_.accept(std::move(draft));
      }
      // A delay line would otherwise lose one constant in each round.
      for (const Access& access : draft.accesses) {
        if (!is_first && access.is_write && access.index && std::ranges::binary_search(changed, access.slot))
          emit_.change(access.slot).set(*access.index, std::nullopt);
      }
    }
  });
}

std::optional<Emitter::Draft> Translator::unrolled(const Stmt& stmt, std::optional<std::size_t> turns) {
  const auto unroll = [&](Label done) {
    Tally tally;
    for (std::size_t count = 1;; ++count) {
      const std::size_t start = emit_.code().size();
      turn(stmt, done);
      tally.add(emit_.code(), start);
      const std::size_t most = tally.has_loop ? limits::outer_turns : turns.value_or(limits::constant_turns);
      const bool is_too_long = count > most || tally.lines > (turns ? limits::unrolled_lines : 0);
      if (!is_too_long && tally.forks <= (forking_.contains(&stmt) ? 0 : limits::forks)) continue;
      if (turns && tally.forks > 0) forking_.insert(&stmt);
      throw StaysALoop{};
    }
  };
  try {
    return emit_.draft([&] { emit_.labelled(unroll); });
  } catch (const StaysALoop&) {
    return std::nullopt;
  }
}

void Translator::loop(const Stmt& stmt) {
  if (is_endless(stmt)) return keep(stmt);
  Memory::Walks outer = std::exchange(memory_.walks, {});
  const auto before = unrolled_.find(&stmt);
  std::optional<Emitter::Draft> chosen =
      unrolled(stmt, before == unrolled_.end() ? std::nullopt : std::optional(before->second));
  if (!chosen) {
    // A loop that cannot be kept, as when it copies a different number of bytes in each turn, may still
    // unroll.
    std::optional<Refusal> refusal;
    memory_.walks.clear();
    try {
      chosen = emit_.draft([&] { keep(stmt); });
    } catch (const Refusal& caught) {
      refusal = caught;
    }
    Memory::Walks kept = std::exchange(memory_.walks, {});
    std::size_t longest = 0;
    for (const auto& walk : kept) longest = std::max(longest, walk.second);
    std::optional<Emitter::Draft> flat;
    if (refusal || !kept.empty()) flat = unrolled(stmt, longest + limits::extra_turns);
    if (refusal && !flat) throw Refusal(*refusal);
    if (flat && (refusal || memory_.walks.size() < kept.size())) {
      chosen = std::move(flat);
      unrolled_[&stmt] = longest + limits::extra_turns;
    } else {
      memory_.walks = std::move(kept);
      unrolled_.erase(&stmt);
    }
  }
  memory_.walks.merge(outer);
  emit_.accept(std::move(*chosen));
}

}  // namespace ellcone::c
