#include "run/trace.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <ostream>
#include <set>

#include "syntax/c_types.hpp"
#include "syntax/shape.hpp"

namespace ellcone::run {
namespace {

/// Integers in full; any other value as the shortest decimal that names its nearest double, if one is near.
std::string cell_text(const Number& value, syntax::Type type) {
  if (type == syntax::Type::Int) return value.low().get_str();
  if (value.is_beyond_doubles()) return value.to_decimal(17, Rounding::Nearest);
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value.to_double() + 0.0).ptr};
}

/// Symbols of one name in different scopes share their columns.
class CsvWriter : public Observer {
 public:
  CsvWriter(const syntax::Program& program, const Labels& labels, std::ostream& out)
      : program_(program), labels_(labels), out_(out), columns_(program.symbols.size()) {
    std::map<std::string, std::size_t> by_name;
    out_ << "step,event,line";
    for (const syntax::SymbolId id : shown_symbols(program)) {
      for (std::size_t i = 0; i < syntax::element_count(program.symbols[id].dimensions); ++i) {
        const std::optional<std::string> column = labels.column(program.symbols[id], i);
        if (!column) break;
        const auto [place, fresh] = by_name.try_emplace(*column, by_name.size());
        columns_[id].push_back(place->second);
        const std::string& name = place->first;
        if (fresh) out_ << ',' << name << (name == "step" || name == "event" || name == "line" ? "'" : "");
      }
    }
    out_ << '\n';
    cells_.resize(by_name.size());
  }

  bool wants_more() const override { return out_.good(); }

  void at_head(syntax::LoopId loop, const State& state) override {
    ++step_;
    write("loop", std::to_string(labels_.line(program_.loops[loop])), program_.loops[loop].scope, state);
  }

  void before_failure(const syntax::Stmt& stmt) override { failing_ = &stmt; }

  void at_check(syntax::CheckId check, Truth holds, const State& state) override {
    if (holds == Truth::True) return;
    std::vector<syntax::SymbolId> symbols;
    for (const Read& read : labels_.explaining(*failing_, check)) symbols.push_back(read.symbol);
    write(holds == Truth::False ? "failed" : "undecided",
          std::to_string(labels_.line(program_.checks[check])), symbols, state);
  }

  void at_exit(const State& state) override { write("exit", "", program_.exit_scope, state); }

 private:
  void write(const char* event, const std::string& line, const std::vector<syntax::SymbolId>& scope,
             const State& state) {
    for (const syntax::SymbolId id : scope) {
      for (std::size_t i = 0; i < columns_[id].size(); ++i) {
        cells_[columns_[id][i]] = cell_text(state[id][i], program_.symbols[id].type);
      }
    }
    out_ << step_ << ',' << event << ',' << line;
    for (std::string& cell : cells_) {
      out_ << ',' << cell;
      cell.clear();
    }
    out_ << '\n';
  }

  const syntax::Program& program_;
  const Labels& labels_;
  std::ostream& out_;
  const syntax::Stmt* failing_ = nullptr;
  std::vector<std::vector<std::size_t>> columns_;
  std::vector<std::string> cells_;
  std::size_t step_ = 0;
};

/// A report does not say how its counterexample rounds, and earlier releases knew only the narrowest format.
Intermediates rounding_of(const syntax::Program& program, const ScriptedChoices& script,
                          std::size_t iterations, std::optional<syntax::CheckId> check) {
  if (!syntax::mixes_formats(program)) return Intermediates::Declared;
  const auto last_failures = [&](Intermediates intermediates) {
    ScriptedChoices choices(script);
    Observer nobody;
    const Outcome outcome =
        execute(program, choices, nobody, {.steps = iterations, .intermediates = intermediates});
    std::set<syntax::CheckId> failed;
    for (const Failure& failure : outcome.failures) {
      if (failure.iterations == iterations) failed.insert(failure.check);
    }
    return failed;
  };
  const std::set<syntax::CheckId> wanted = check ? std::set{*check} : last_failures(Intermediates::Declared);
  return std::ranges::includes(last_failures(Intermediates::AsInC), wanted) ? Intermediates::AsInC
                                                                            : Intermediates::Declared;
}

}  // namespace

std::set<syntax::SymbolId> shown_symbols(const syntax::Program& program) {
  std::set<syntax::SymbolId> shown(program.exit_scope.begin(), program.exit_scope.end());
  for (const syntax::Loop& loop : program.loops) shown.insert(loop.scope.begin(), loop.scope.end());
  return shown;
}

Outcome trace(const syntax::Program& program, Choices& choices, const Settings& settings,
              const Labels& labels, std::ostream& csv) {
  CsvWriter writer(program, labels, csv);
  return execute(program, choices, writer, settings);
}

Outcome trace_random(const syntax::Program& program, std::uint64_t seed, std::size_t steps,
                     std::ostream& csv) {
  RandomChoices choices(seed);
  return trace(program, choices, {.steps = steps}, Labels(program), csv);
}

Outcome trace_replay(const syntax::Program& program, const Counterexample& counterexample, std::ostream& csv,
                     std::optional<syntax::CheckId> check) {
  ScriptedChoices choices = script_of(program, counterexample);
  const Intermediates intermediates = rounding_of(program, choices, counterexample.turns, check);
  return trace(program, choices, {.steps = counterexample.turns, .intermediates = intermediates},
               Labels(program), csv);
}

std::string describe(Ending ending) {
  switch (ending) {
    case Ending::Exit:
      return "reached the end of the program";
    case Ending::OutOfSteps:
      return "stopped after the given number of steps";
    case Ending::OutOfWork:
      return "stopped at the limit on a run's work";
    case Ending::CheckFailed:
      return "stopped at a failed safety check";
    case Ending::Dropped:
      return "was dropped by a false assumption or an empty range";
    case Ending::Undecided:
      return "stopped where the highest precision could not decide how it goes on";
    case Ending::TooLarge:
      return "stopped at a number of more than 2^18 bits";
    case Ending::Refused:
      break;
  }
  return "was given a value that its choice does not allow";
}

}  // namespace ellcone::run
