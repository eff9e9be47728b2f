// One run of a program's text, with what it showed.
#pragma once

#include <algorithm>
#include <string>

#include "run/interpreter.hpp"
#include "syntax/parse.hpp"

namespace ellcone::run {

class Recorder : public Observer {
 public:
  void at_head(syntax::LoopId /*loop*/, const State& state) override {
    ++heads;
    last = state;
  }
  void at_check(syntax::CheckId /*check*/, Truth holds, const State& /*state*/) override {
    checks += "FT?"[static_cast<int>(holds)];
  }
  void at_exit(const State& state) override { last = state; }

  std::size_t heads = 0;
  std::string checks;  ///< A letter for each one evaluated.
  State last;
};

struct Execution {
  explicit Execution(const std::string& text, Script script = {}, const Settings& settings = {})
      : program(syntax::parse(text)) {
    ScriptedChoices choices(std::move(script));
    outcome = execute(program, choices, seen, settings);
  }

  const Number& value(const std::string& name) const {
    const auto symbol = std::ranges::find(program.symbols, name, &syntax::Symbol::name);
    return seen.last.at(symbol - program.symbols.begin()).front();
  }

  syntax::Program program;
  Recorder seen;
  Outcome outcome;
};

}  // namespace ellcone::run
