// What a run has chosen and shown so far, which lets it start again with more precision unnoticed.
#pragma once

#include "run/calculator.hpp"

namespace ellcone::run {

/// Branches are only ever decided rigorously, so each attempt repeats the one before as far as that got.
class History {
 public:
  History(Choices& choices, Observer& observer, Outcome& outcome)
      : choices_(choices), observer_(observer), outcome_(outcome) {}

  void start_again();
  /// Halts if the answer is not allowed. The reference lasts until the next choice.
  const Rational& choose(const Request& request);
  bool wants_more() const { return events_ < events_shown_ || observer_.wants_more(); }
  void at_entry(syntax::LoopId loop) {
    if (is_new_event()) observer_.at_entry(loop);
  }
  void at_head(syntax::LoopId loop, const State& state);
  void at_check(syntax::CheckId check, Truth holds, const State& state);
  void at_exit(const State& state) { observer_.at_exit(state); }
  /// Where the run is, should it end now.
  void move_to(Position position) { outcome_.position = position; }
  void move_to(const syntax::Stmt& stmt) {
    statement_ = &stmt;
    move_to(stmt.position);
  }
  std::size_t iterations() const { return iterations_; }
  const Outcome& outcome() const { return outcome_; }
  void note_wider_rounding() { outcome_.rounded_wider = true; }

 private:
  bool is_new_event();

  Choices& choices_;
  Observer& observer_;
  Outcome& outcome_;
  const syntax::Stmt* statement_ = nullptr;
  std::vector<bool> failed_;
  std::size_t iterations_ = 0;
  std::size_t next_choice_ = 0;
  std::size_t events_ = 0;
  std::size_t events_shown_ = 0;
};

}  // namespace ellcone::run
