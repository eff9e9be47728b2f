// Writes the translation line by line, and keeps what is known at its end up to date. This makes the
// translator an online partial evaluator, in the sense of Jones, Gomard and Sestoft: what is constant is
// worked out, and the rest is left as code.
#pragma once

#include <utility>

#include "c_lowering/code.hpp"

namespace ellcone::c {

/// Thrown where no run goes on to the next line: after a jump, or a check that always fails.
struct Unreached {};

using Action = std::function<void()>;

/// Returns whether a run may come to the end of the action.
bool completes(const Action& action);

/// An input of the type.
InputOrigin input_of(InputOrigin::Kind kind, Scalar type, const Origin& origin, std::string function = "");

/// Gives a variable another value for as long as it lives.
template <typename T>
class Temporarily {
 public:
  Temporarily(T& variable, T value) : variable_(variable), old_(std::exchange(variable, std::move(value))) {}
  Temporarily(const Temporarily&) = delete;
  Temporarily& operator=(const Temporarily&) = delete;
  ~Temporarily() { variable_ = std::move(old_); }

 private:
  T& variable_;
  T old_;
};

/// A read or a write of a variable. With no index it may touch any element.
struct Access {
  SlotId slot = 0;
  std::optional<std::size_t> index;
  bool is_write = false;
};

class Emitter {
 public:
  /// All that a stretch of translation did, so that it can be set aside while another is tried.
  struct Draft {
    Code code;
    State state;
    std::map<Label, State> pending;
    std::vector<Access> accesses;
    bool completes = false;
  };

  Origin statement;  ///< The one that is being translated.

  // emitter.cpp: control flow.
  void emit(Line line);
  /// Counts work, and refuses a program that takes too much.
  void spend(std::size_t steps);
  void branch(
      const Test& test, const Action& yes, const Action& no = [] {});
  /// The variables that are declared by the action die with it.
  void scope(const Action& action, const std::string& comment = "");
  /// The variables that are declared by the action belong to an outer scope, which is in the same loop.
  void in_scope(std::size_t scope, const Action& action);
  /// Writes a loop round the action, and returns whether a run may come back to its head.
  bool loop(const Origin& header, const Action& turn);
  Label new_label() { return ++labels_; }
  [[noreturn]] void jump(Label label);
  /// Puts the label here. All jumps to it were written since the current list had `start` lines. Returns
  /// whether a run may be here, given whether one comes from the line above.
  bool land(Label label, std::size_t start, bool from_above);
  /// Runs the action, with a label at its end.
  void labelled(const std::function<void(Label)>& action);
  /// A run goes on past a false assertion.
  void claim(const Test& test, const Origin& origin);
  /// A run stops at any other failed check.
  void require(const Test& test, CheckKind kind, const Origin& origin);
  void assume(const Test& test);
  /// Runs the action, and undoes it.
  Draft draft(const Action& action);
  void accept(Draft draft);
  /// Takes what the action stores for the initial contents of variables, which last for the whole program.
  void before_main(const Action& action);

  // slots.cpp: variables.
  /// It is zero to begin with, and dies with the current scope, or with the slot `beside`.
  SlotId declare(Slot slot, std::optional<SlotId> beside = {});
  /// Keeps the variable out of the reports.
  void hide(SlotId slot);
  /// The index is in range.
  Number read(SlotId slot, const Number& index);
  /// The value has the slot's type.
  void write(SlotId slot, const Number& index, const Number& value);
  void fill(SlotId slot, const Rational& value);
  /// The value in a variable of its own, where no later store can change it. `line` may have checks.
  Number hold(const Number& value, Line line = {});
  /// The value as a term that does not round.
  Number settle(const Number& value) { return value.rounds_at ? hold(value) : value; }
  /// One if the test holds, and else zero.
  Number flag(const Test& test);
  /// Any value of the origin's type: from `low` to `high` if these are given, and else any finite one.
  Number input(const InputOrigin& origin, const Number* low = nullptr, const Number* high = nullptr);
  /// Either, by a choice that stands for something that the translation does not know.
  Test unknown_choice(const Origin& origin);

  const Contents& contents(SlotId slot) const { return contents_of(state_, slots_, slot); }
  Contents& change(SlotId slot) { return contents_to_change(state_, slots_, slot); }
  const std::vector<Slot>& slots() const { return slots_; }
  State& state() { return state_; }
  Code& code() { return *code_; }
  /// Since the draft began.
  std::vector<Access>& accesses() { return accesses_; }
  std::size_t current_scope() const { return scopes_.back(); }
  bool is_open(std::size_t scope) const;

 private:
  /// Runs the action with `code` as the current list, and returns whether it completes.
  bool write_into(Code& code, const Action& action);
  void close_scope(std::size_t scope);
  SlotId table_of(SlotId slot, const Contents& entries);
  /// The slot of the row that the index stays in, or else the slot itself.
  SlotId row_at(SlotId slot, const Number& index);

  std::vector<Slot> slots_;
  std::multimap<SlotId, SlotId> tables_;
  Code program_;
  Code* code_ = &program_;
  State state_;
  std::map<Label, State> pending_;  ///< What is known of the runs that have jumped to each label.
  std::vector<Access> accesses_;
  std::vector<std::size_t> scopes_{0};
  std::size_t scope_count_ = 0;
  std::size_t loop_depth_ = 0;
  std::size_t depth_ = 0;
  Label labels_ = 0;
  std::size_t steps_ = 0;
};

}  // namespace ellcone::c
