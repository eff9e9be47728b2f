#include "run/history.hpp"

namespace ellcone::run {

void History::start_again() {
  iterations_ = 0;
  next_choice_ = 0;
  events_ = 0;
}

const Rational& History::choose(const Request& request) {
  if (next_choice_ == outcome_.choices.size()) {
    if (outcome_.choices.is_full()) throw Halt{Ending::OutOfWork};
    Rational value = choices_.choose(request);
    if (!request.allows(value)) throw Halt{Ending::Refused};
    outcome_.choices.add(request.site, std::move(value));
  }
  return outcome_.choices[next_choice_++].value;
}

bool History::is_new_event() {
  if (++events_ <= events_shown_) return false;
  events_shown_ = events_;
  return true;
}

void History::at_head(syntax::LoopId loop, const State& state) {
  ++iterations_;
  if (!is_new_event()) return;
  outcome_.iterations = iterations_;
  observer_.at_head(loop, state);
}

void History::at_check(syntax::CheckId check, Truth holds, const State& state) {
  if (!is_new_event()) return;
  if (failed_.size() <= check) failed_.resize(check + 1);
  if (holds == Truth::False && !failed_[check]) {
    failed_[check] = true;
    outcome_.failures.push_back({check, iterations_, next_choice_});
  }
  if (holds != Truth::True) observer_.before_failure(*statement_);
  observer_.at_check(check, holds, state);
}

}  // namespace ellcone::run
