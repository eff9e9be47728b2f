// Runs a translation in the interpreter, on the inputs in a compiled run's log, and writes a log of its own.
// runtime.c describes the lines. Here each is followed by " @" and the line of the C, where that is known.
//
// usage: c_driver TRANSLATION.json LINE_OF_MAIN_LOOP ITERATIONS LOG...
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>

#include "c_map/translation.hpp"
#include "cfg/lowering.hpp"
#include "run/interpreter.hpp"
#include "syntax/parse.hpp"

namespace ellcone::c {
namespace {

/// The compiled program cannot tell all kinds apart.
const char* word_for(CheckKind kind) {
  switch (kind) {
    case CheckKind::Assertion:
      return "assertion";
    case CheckKind::Division:
    case CheckKind::Modulo:
      return "division";
    case CheckKind::Overflow:
      return "overflow";
    case CheckKind::Subscript:
      return "index";
    case CheckKind::Shift:
      return "shift";
    case CheckKind::Conversion:
      return "conversion";
    case CheckKind::NullPointer:
      return "null";
    case CheckKind::Uninitialised:
      return "uninitialised";
    case CheckKind::Finite:
      return "finite";
    default:
      return "domain";
  }
}

std::string number_text(const Rational& value, bool floating) {
  if (!floating) return value.get_str();
  const double nearest = to_double(value);
  if (nearest != value) return "inexact:" + value.get_str();
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%a", nearest);
  return text.data();
}

std::string element_in_c(const NameOrigin& origin, std::size_t element) {
  std::string name = origin.name;
  for (std::size_t k = origin.dimensions.size(); k-- > 0; element /= origin.dimensions[k])
    name.insert(name.rfind("[]") + 1, std::to_string(element % origin.dimensions[k]));
  return name;
}

struct Subject {
  Translation translation;
  syntax::Program program;
  int loop_line = 0;
  std::size_t iterations = 0;
  std::map<int, const LineOrigin*> lines;
  std::map<std::string, const NameOrigin*> names;
};

class Logger : public run::Choices, public run::Observer {
 public:
  Logger(const Subject& subject, const char* path) : subject_(subject), log_(path) {}

  Rational choose(const run::Request& request) override {
    const InputOrigin& input = subject_.lines.at(subject_.program.sites.at(request.site).line)->input.value();
    if (input.kind == InputOrigin::Kind::Unknown) {
      fmt::print("unknown @{}\n", input.origin.position.line);
      return request.nearest(0);
    }
    std::string line;
    while (std::getline(log_, line) && !line.starts_with("input ")) line.clear();
    is_out_of_inputs_ = line.empty();
    const std::string word = is_out_of_inputs_ ? "0" : line.substr(line.rfind(' ') + 1);
    Rational value = request.nearest(
        word.find('x') == std::string::npos ? Rational(word) : Rational(std::strtod(word.c_str(), nullptr)));
    fmt::print("input {} {} {} @{}\n", number_text(request.range.low.value(), input.is_floating),
               number_text(request.range.high.value(), input.is_floating),
               number_text(value, input.is_floating), input.origin.position.line);
    return value;
  }

  void at_head(syntax::LoopId id, const run::State& state) override {
    const syntax::Loop& loop = subject_.program.loops[id];
    const Origin& origin = subject_.lines.at(loop.position.line)->origin;
    if (origin.file != 0 || origin.position.line != subject_.loop_line) return;
    fmt::print("head\n");
    if (!shows_state(heads_++)) return;
    for (const syntax::SymbolId symbol : loop.scope) {
      const syntax::Symbol& variable = subject_.program.symbols[symbol];
      const auto name = subject_.names.find(variable.name);
      if (name == subject_.names.end()) continue;
      if (!name->second->function.empty() && name->second->function != "main") continue;
      for (std::size_t k = 0; k < state[symbol].size(); ++k) {
        fmt::print("state {} {}\n", element_in_c(*name->second, k),
                   number_text(state[symbol][k].low(), variable.type != syntax::Type::Int));
      }
    }
    if (heads_ > subject_.iterations) throw Finished();
  }

  void at_check(syntax::CheckId id, run::Truth holds, const run::State& /*state*/) override {
    if (holds == run::Truth::True) return;
    const syntax::Check& check = subject_.program.checks[id];
    for (const CheckOrigin& origin : subject_.lines.at(check.position.line)->checks) {
      if (origin.translated != check.kind) continue;
      fmt::print("fail {} {}\n", word_for(origin.kind), origin.origin.position.line);
      if (origin.kind != CheckKind::Assertion) throw Finished();
      return;
    }
    fmt::print("fail unmapped {}\n", check.position.line);
  }

  bool wants_more() const override { return !is_out_of_inputs_; }

  struct Finished {};

 private:
  bool shows_state(std::size_t head) const {
    return head < 16 || head % 32 == 0 || head == subject_.iterations;
  }

  const Subject& subject_;
  std::ifstream log_;
  std::size_t heads_ = 0;
  bool is_out_of_inputs_ = false;
};

void log_runs(const std::vector<const char*>& arguments) {
  std::ostringstream json;
  json << std::ifstream(arguments.at(0)).rdbuf();
  Subject subject{translation_from_json(json.str())};
  subject.program = syntax::parse(subject.translation.program);
  cfg::settle_checks(subject.program);
  subject.loop_line = std::stoi(arguments.at(1));
  subject.iterations = std::stoul(arguments.at(2));
  for (const LineOrigin& line : subject.translation.lines) subject.lines[line.line] = &line;
  for (const NameOrigin& name : subject.translation.names) subject.names[name.translated] = &name;

  for (std::size_t k = 3; k < arguments.size(); ++k) {
    fmt::print("run\n");
    Logger logger(subject, arguments[k]);
    try {
      const run::Outcome outcome = run::execute(
          subject.program, logger, logger, {.steps = 1'000'000, .intermediates = run::Intermediates::AsInC});
      if (outcome.ending == run::Ending::Exit) {
        fmt::print("exit\n");
      } else if (outcome.ending == run::Ending::Undecided) {
        fmt::print("undecided\n");
      } else {
        fmt::print("ending {} on line {} of the translation\n", static_cast<int>(outcome.ending),
                   outcome.position.line);
      }
    } catch (const Logger::Finished&) {
      continue;
    }
  }
}

}  // namespace
}  // namespace ellcone::c

int main(int count, char** arguments) {
  try {
    ellcone::c::log_runs({arguments + 1, arguments + count});
    return 0;
  } catch (const ellcone::InputError& error) {
    fmt::print(stderr, "line {} of the translation: {}\n", error.diagnostic().position.line,
               error.diagnostic().message);
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
  }
  return 1;
}
