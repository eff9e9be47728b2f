#include "c_report/runs.hpp"

#include <algorithm>
#include <limits>

#include "c_report/choices.hpp"
#include "c_report/names.hpp"
#include "cfg/lowering.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::c_report {
namespace {

/// The analysis has made this very run, so it is known to end.
run::Settings settings_to_repeat(std::size_t steps) {
  return {.steps = steps,
          .work = std::numeric_limits<std::int64_t>::max(),
          .intermediates = run::Intermediates::AsInC};
}

/// Notes the variables that explain the first failure of one check.
class FailingState : public run::Observer {
 public:
  FailingState(const SourceMap& map, const syntax::Program& program, const Explanations& explanations,
               syntax::CheckId check)
      : map_(map), program_(program), explanations_(explanations), check_(check) {}

  void before_failure(const syntax::Stmt& stmt) override { failing_ = &stmt; }

  void at_check(syntax::CheckId check, run::Truth holds, const run::State& state) override {
    if (check != check_ || holds != run::Truth::False || seen_) return;
    Counterexample& seen = seen_.emplace();
    const std::vector<run::Read> reads = explanations_.of(*failing_, check);
    std::vector<std::string> visible;
    visible.reserve(reads.size());
    for (const run::Read& read : reads) visible.push_back(program_.symbols[read.symbol].name);
    const Names names(map_, visible);
    for (const auto& [id, element] : reads) {
      const syntax::Symbol& symbol = program_.symbols[id];
      const std::size_t end = std::min(element ? *element + 1 : state[id].size(), state[id].size());
      for (std::size_t i = element.value_or(0); i < end; ++i) {
        const std::string name = names.of(run::element_name(symbol, i)).value();
        const run::Number& value = state[id][i];
        seen.state.emplace_back(name, value.to_double());
        // The other variables of the C are floats and doubles, which `state` holds exactly.
        if (symbol.type == syntax::Type::Int) seen.decimal_state.emplace_back(name, value.low().get_str());
      }
    }
  }

  const std::optional<Counterexample>& seen() const { return seen_; }

 private:
  const SourceMap& map_;
  const syntax::Program& program_;
  const Explanations& explanations_;
  syntax::CheckId check_;
  const syntax::Stmt* failing_ = nullptr;
  std::optional<Counterexample> seen_;
};

/// Ends the run at the first loop's head after so many choices.
class FirstChoices : public run::Choices, public run::Observer {
 public:
  FirstChoices(run::ScriptedChoices script, std::size_t count) : script_(std::move(script)), left_(count) {}

  Rational choose(const run::Request& request) override {
    if (left_ > 0) --left_;
    return script_.choose(request);
  }
  bool wants_more() const override { return left_ > 0; }

 private:
  run::ScriptedChoices script_;
  std::size_t left_;
};

std::size_t count_of(const std::vector<SiteChoices>& choices) {
  std::size_t count = 0;
  for (const SiteChoices& site : choices) {
    count += site.values.size();
    for (const Repeat& repeat : site.repeats) count += repeat.values.size() * repeat.times;
  }
  return count;
}

/// The lead-in and then one cycle. No line of a translation has two choices.
Counterexample first_lap(const Divergence& divergence) {
  std::map<int, SiteChoices> by_line;
  for (const SiteChoices& site : divergence.lead_in) by_line[site.position.line] = site;
  for (const SiteChoices& site : divergence.cycle) {
    SiteChoices& all = by_line.try_emplace(site.position.line, SiteChoices{site.position}).first->second;
    all.repeats.push_back({site.values, 1});
    all.repeats.insert(all.repeats.end(), site.repeats.begin(), site.repeats.end());
  }
  Counterexample lap;
  for (auto& [line, site] : by_line) lap.choices.push_back(std::move(site));
  return lap;
}

}  // namespace

const syntax::Program& Runs::program() {
  if (!program_) {
    program_ = std::make_unique<syntax::Program>(syntax::parse(syntax::decode(map_.translation().program)));
    if (program_->checks.size() != check_count_) cfg::settle_checks(*program_);
    explanations_ = std::make_unique<Explanations>(map_, *program_);
  }
  return *program_;
}

std::optional<Counterexample> Runs::counterexample(const Counterexample& translated, std::size_t check) {
  if (guesses(map_, translated.choices)) return std::nullopt;
  run::ScriptedChoices choices = run::script_of(program(), translated);
  FailingState observer(map_, *program_, *explanations_, static_cast<syntax::CheckId>(check));
  const run::Outcome outcome =
      run::execute(*program_, choices, observer, settings_to_repeat(translated.turns));
  std::optional<Counterexample> result = observer.seen();
  if (!result) return std::nullopt;
  const run::Failure& failure = *std::ranges::find(outcome.failures, check, &run::Failure::check);
  result->turns = failure.iterations;
  result->choices = choices_in_c(map_, *program_, outcome.choices, 0, failure.choices,
                                 failure.iterations >= run::shortest_folded_run);
  return result;
}

std::optional<Divergence> Runs::divergence(const Divergence& translated) {
  if (guesses(map_, translated.lead_in) || guesses(map_, translated.cycle)) return std::nullopt;
  const std::size_t start = count_of(translated.lead_in);
  const std::size_t end = start + count_of(translated.cycle);
  if (end == 0) return translated;
  FirstChoices lap(run::script_of(program(), first_lap(translated)), end);
  const run::Outcome outcome = run::execute(
      *program_, lap, lap,
      {.steps = std::numeric_limits<std::size_t>::max(), .intermediates = run::Intermediates::AsInC});
  if (outcome.choices.size() < end) return std::nullopt;
  Divergence result = translated;
  result.lead_in =
      choices_in_c(map_, *program_, outcome.choices, 0, start, start >= run::shortest_folded_run);
  result.cycle = choices_in_c(map_, *program_, outcome.choices, start, end, false);
  return result;
}

}  // namespace ellcone::c_report
