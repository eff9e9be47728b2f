#include "witness/trend.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ellcone::witness {
namespace {

/// The last place in the text at which a statement inside this one starts.
std::pair<int, int> last_start(const syntax::Stmt& stmt) {
  std::pair last(stmt.position.line, stmt.position.column);
  for (const syntax::Stmt& inner : stmt.body) last = std::max(last, last_start(inner));
  return last;
}

}  // namespace

Trend::Trend(const syntax::Program& program, const std::vector<CheckReport>& checks, Allowance allowance)
    : program_(program), allowance_(allowance), allowed_(allowance.free) {
  for (const CheckReport& check : checks) wanted_.push_back(check.verdict == Verdict::Unknown);
  watch_all(program.body, false);
}

void Trend::watch(const void* place, std::optional<syntax::CheckId> check) {
  numbers_[place] = watches_.size();
  watches_.push_back({check});
}

void Trend::watch_all(const syntax::Expr& expr) {
  if (is_wanted(expr.check)) watch(&expr, expr.check);
  for (const syntax::Condition& condition : expr.condition) watch_all(condition, std::nullopt, true);
  for (const syntax::Expr& operand : expr.operands) watch_all(operand);
}

void Trend::watch_all(const syntax::Condition& condition, std::optional<syntax::CheckId> check,
                      bool matters) {
  if (matters && condition.kind == syntax::Condition::Kind::Compare) watch(&condition, check);
  for (const syntax::Expr& side : condition.sides) watch_all(side);
  for (const syntax::Condition& operand : condition.operands) watch_all(operand, check, matters);
}

void Trend::watch_all(const syntax::Stmt& stmt, bool in_loop) {
  using enum syntax::Stmt::Kind;
  const bool is_loop = stmt.kind == While || stmt.kind == For;
  bool matters = stmt.kind == If || (stmt.kind == Assert && wanted_[stmt.check]) || (is_loop && in_loop);
  // The end of an outermost loop matters only to the checks that come after it.
  if (is_loop && !in_loop) {
    const std::pair end = last_start(stmt);
    for (std::size_t id = 0; id < wanted_.size(); ++id) {
      const Position& position = program_.checks[id].position;
      matters = matters || (wanted_[id] && std::pair(position.line, position.column) > end &&
                            (program_.checks[id].kind == CheckKind::Assertion || position.line > end.first));
    }
  }
  const std::size_t first = watches_.size();
  if (stmt.kind == For && matters) watch(&stmt, std::nullopt);
  if (stmt.kind == Assign && is_wanted(stmt.overflow)) watch(&stmt, stmt.overflow);
  watch_all(stmt.condition, stmt.kind == Assert ? std::optional(stmt.check) : std::nullopt, matters);
  for (std::size_t k = first; k < watches_.size(); ++k)
    watches_[k].is_exit = is_loop && !in_loop && !watches_[k].check;
  for (const syntax::Target& target : stmt.targets) {
    if (is_wanted(target.check)) watch(&target, target.check);
  }
  for (const syntax::Expr& value : stmt.values) watch_all(value);
  for (const syntax::Stmt& inner : stmt.body) watch_all(inner, in_loop || is_loop);
}

void Trend::read(const void* place, double left, double right) {
  const auto number = numbers_.find(place);
  if (number == numbers_.end()) return;
  Watch& watch = watches_[number->second];
  if (watch.crossed) return;
  const int side = static_cast<int>(left > right) - static_cast<int>(left < right);
  if (watch.side == 0) watch.side = side;
  if (watch.side == 0) return;
  // A check may hold with its sides equal, but a counter is often reset as soon as they are.
  if (side == -watch.side || (side == 0 && !watch.check)) {
    watch.crossed = true;
    took_new_branch_ = took_new_branch_ || !watch.check;
    return;
  }
  const Miss miss{std::min(left, right), std::max(left, right)};
  if (!watch.nearest || miss.gain_on(*watch.nearest) > 0) watch.nearest = miss;
}

bool Trend::closes(const std::vector<Miss>& windows, double growth) {
  const auto gain = [&](std::size_t age) {
    const std::size_t end = windows.size() - age;
    return windows.size() < age + 2 ? 0 : windows[end - 1].gain_on(windows[end - 2]);
  };
  const double last = gain(0);
  const double before = gain(1);
  const double first = gain(2);
  if (growth <= 1 || !(last > 0) || before < 0 || first < 0 || last < before / 2) return false;
  const double gaps = (windows.back().high - windows.back().low) / last;
  // Each window is twice as long as the one before, so a steady approach gains twice as much in it.
  const double ratio = before > 0 ? std::clamp(last / before, 2.0, 16.0) : 2;
  if (ratio * (std::pow(growth, std::log2(ratio)) - 1) / (ratio - 1) >= gaps) return true;
  if (first == 0 || before <= 2 * first) return false;
  // On an exponential the logarithm of the speed-up doubles with each window. On a power it stays the same.
  const double speed_up = std::log(last / before / 2);
  return speed_up > 1.6 * std::log(before / first / 2) && speed_up * (growth - 1) * 8 / 3 >= std::log(gaps);
}

void Trend::judge(const run::Outcome& outcome) {
  const auto work = static_cast<double>(outcome.work + 1);
  allowed_ = allowance_.free;
  // A new branch may have started something that the next window will show.
  if (took_new_branch_ && work > allowance_.free) earliest_exit_ = 0;
  if (took_new_branch_) allowed_ = std::max(allowed_, allowance_.branch);
  for (const Watch& watch : watches_) {
    if (watch.crossed || (watch.check && !wanted_[*watch.check])) continue;
    const double allowance = watch.check ? allowance_.check : allowance_.branch;
    if (!closes(watch.windows, allowance / work)) continue;
    if (watch.is_exit && closes(watch.windows, earliest_exit_ / static_cast<double>(outcome.iterations)))
      continue;
    allowed_ = std::max(allowed_, allowance);
    neared_a_check_ = neared_a_check_ || (watch.check && work > allowance_.free);
  }
  // Starting again with more precision can take any amount of work within one window.
  allowed_ = std::min(allowed_, std::max(allowance_.free, 8 * work));
}

bool Trend::wants_more(const run::Outcome& outcome) {
  if (failures_ < outcome.failures.size()) {
    for (; failures_ < outcome.failures.size(); ++failures_)
      wanted_[outcome.failures[failures_].check] = false;
    if (std::ranges::count(wanted_, true) == 0) return false;
    judge(outcome);
  }
  if (outcome.iterations >= window_end_) {
    window_end_ *= 2;
    for (Watch& watch : watches_) {
      if (watch.nearest) {
        watch.windows.push_back(*watch.nearest);
      } else {
        watch.windows.clear();
      }
      watch.nearest.reset();
    }
    judge(outcome);
    took_new_branch_ = false;
  }
  return static_cast<double>(outcome.work) < allowed_;
}

bool Trend::awaits_an_exit() const {
  return std::ranges::any_of(watches_, &Watch::is_exit);
}

std::vector<double> Trend::misses() const {
  std::vector<double> all;
  for (const Watch& watch : watches_) {
    if (!watch.check) continue;
    double least = std::numeric_limits<double>::infinity();
    for (const Miss& miss : watch.windows) least = std::min(least, miss.high - miss.low);
    if (watch.nearest) least = std::min(least, watch.nearest->high - watch.nearest->low);
    all.push_back(least);
  }
  return all;
}

}  // namespace ellcone::witness
