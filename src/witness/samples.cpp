#include "witness/samples.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace ellcone::witness {
namespace {

constexpr std::size_t random_runs = 4;
constexpr std::size_t random_iterations = 120;
constexpr std::uint64_t total_work = 30'000'000;

/// The states of one run at one head. A long run is thinned out evenly, but keeps its last state.
class Track {
 public:
  explicit Track(const LoopReport& loop)
      : most_(std::clamp<std::size_t>(6000 / (loop.bounds.size() + 1), 16, 400)) {
    std::set<std::string> names;
    for (const ConeReport& cone : loop.cones) {
      for (const ConeCounter& counter : cone.counters) {
        if (counter.name.starts_with('#') && counter.name != loop.counter) names.insert(counter.name);
      }
    }
    for (const std::string& name : names) run_.outer_counters.emplace_back(name, std::vector<double>{});
  }

  /// The outer counters travel at the end of the state until the run is handed over.
  void add(double counter, std::vector<double> state, const std::map<std::string, double>& counters) {
    for (const auto& [name, values] : run_.outer_counters)
      state.push_back(counters.contains(name) ? counters.at(name) : 0);
    if (visits_ > 0 && (visits_ - 1) % stride_ != 0) {
      run_.counter.pop_back();
      run_.states.pop_back();
    }
    if (run_.states.size() >= most_ && visits_ % (2 * stride_) == 0) halve();
    ++visits_;
    run_.counter.push_back(counter);
    run_.states.push_back(std::move(state));
  }

  void move_to(LoopReport& loop, std::string label, bool extreme) {
    if (run_.states.empty()) return;
    for (std::vector<double>& state : run_.states) {
      for (std::size_t k = 0; k < run_.outer_counters.size(); ++k)
        run_.outer_counters[k].second.push_back(state[loop.bounds.size() + k]);
      state.resize(loop.bounds.size());
    }
    run_.label = std::move(label);
    run_.extreme = extreme;
    loop.runs.push_back(std::move(run_));
  }

 private:
  void halve() {
    const std::size_t kept = (run_.states.size() + 1) / 2;
    for (std::size_t k = 1; k < kept; ++k) {
      run_.counter[k] = run_.counter[2 * k];
      run_.states[k] = std::move(run_.states[2 * k]);
    }
    run_.counter.resize(kept);
    run_.states.resize(kept);
    stride_ *= 2;
  }

  std::size_t most_;
  std::size_t stride_ = 1;
  std::size_t visits_ = 0;
  SampleRun run_;
};

class Sampler : public run::Observer {
 public:
  /// Watches one loop, or all of them.
  Sampler(const syntax::Program& program, const Ledger& ledger, const FileReport& report,
          std::optional<std::size_t> only)
      : program_(program), ledger_(ledger), report_(report), only_(only), iterations_(report.loops.size()) {
    for (const LoopReport& loop : report.loops) tracks_.emplace_back(loop);
  }

  Track& track(std::size_t loop) { return tracks_[loop]; }
  void at_entry(syntax::LoopId loop) override { iterations_[loop] = 0; }

  void at_head(syntax::LoopId loop, const run::State& state) override {
    const LoopReport& reported = report_.loops[loop];
    double counter = latest_[reported.counter] = static_cast<double>(iterations_[loop]++);
    if (only_ && loop != *only_) return;
    std::vector<double> values(reported.bounds.size());
    for (const Cell& cell : ledger_.views()[loop]) {
      const double value = state[cell.symbol][cell.element].to_double();
      if (!std::isfinite(value)) return;
      values[cell.bound - reported.bounds.data()] = value;
      if (program_.symbols[cell.symbol].kind == syntax::Symbol::Kind::LoopIndex &&
          cell.bound->name == reported.counter)
        counter = value;
    }
    tracks_[loop].add(counter, std::move(values), latest_);
  }

 private:
  const syntax::Program& program_;
  const Ledger& ledger_;
  const FileReport& report_;
  std::optional<std::size_t> only_;
  std::vector<std::size_t> iterations_;
  std::map<std::string, double> latest_;  ///< The iterations at the last visit to a loop with this counter.
  std::vector<Track> tracks_;
};

run::ScriptedChoices same_choices(const run::Outcome& outcome) {
  run::Script script;
  for (const auto& [site, value] : outcome.choices) script[site].push_back(value);
  return run::ScriptedChoices(std::move(script));
}

}  // namespace

void add_samples(const syntax::Program& program, const Ledger& ledger, FileReport& report) {
  const std::size_t loops = report.loops.size();
  for (std::size_t seed = 1; seed <= random_runs && loops > 0; ++seed) {
    Sampler sampler(program, ledger, report, std::nullopt);
    run::RandomChoices choices(seed);
    run::execute(program, choices, sampler,
                 {.steps = random_iterations * loops * loops,
                  .work = total_work / 20,
                  .intermediates = run::Intermediates::AsInC,
                  .accuracy = 30});
    for (std::size_t loop = 0; loop < loops; ++loop) {
      sampler.track(loop).move_to(report.loops[loop], "random run " + std::to_string(seed), false);
    }
  }
  std::uint64_t left = total_work;
  const auto add_extreme = [&](std::size_t loop, const Moment& moment, const std::string& label) {
    if (moment.iterations <= 1 || moment.outcome->work > left) return;
    left -= moment.outcome->work;
    Sampler sampler(program, ledger, report, loop);
    run::ScriptedChoices choices = same_choices(*moment.outcome);
    run::execute(program, choices, sampler,
                 {.steps = moment.iterations,
                  .intermediates = run::Intermediates::AsInC,
                  .precision = moment.outcome->precision,
                  .accuracy = 30});
    sampler.track(loop).move_to(report.loops[loop], label, true);
  };
  for (std::size_t place = 0; place < extreme_variables; ++place) {
    for (std::size_t loop = 0; loop < loops; ++loop) {
      if (place >= ledger.views()[loop].size()) continue;
      const Cell& cell = ledger.views()[loop][place];
      if (cell.bound->name == report.loops[loop].counter) continue;
      add_extreme(loop, cell.highest.moment, "highest " + cell.bound->name);
      add_extreme(loop, cell.lowest.moment, "lowest " + cell.bound->name);
    }
  }
}

}  // namespace ellcone::witness
