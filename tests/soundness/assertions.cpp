#include "soundness/assertions.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <map>

#include "soundness/lines.hpp"
#include "soundness/runs.hpp"
#include "syntax/parse.hpp"

namespace ellcone::soundness {
namespace {

/// The highest value that the variable `probe` has on each line that declares one.
class Peaks : public run::Observer {
 public:
  explicit Peaks(const syntax::Program& program) : program_(program) {
    for (syntax::SymbolId id = 0; id < program.symbols.size(); ++id) {
      if (program.symbols[id].name == "probe") probes_[program.symbols[id].position.line] = id;
    }
  }

  void at_check(syntax::CheckId check, run::Truth /*holds*/, const run::State& state) override {
    const int line = program_.checks[check].position.line;
    if (program_.checks[check].kind != CheckKind::Assertion || !probes_.contains(line)) return;
    const double value = state[probes_[line]][0].to_double();
    double& peak = peaks_.try_emplace(line, value).first->second;
    peak = std::max(peak, value);
  }

  double on_line(std::size_t line) const {
    const auto peak = peaks_.find(static_cast<int>(line));
    return peak != peaks_.end() && std::abs(peak->second) < 1e30 ? peak->second : 1;
  }

 private:
  const syntax::Program& program_;
  std::map<int, syntax::SymbolId> probes_;
  std::map<int, double> peaks_;
};

template <typename Write>
std::string with_assertions(const std::string& draft, const Write& write) {
  Lines lines = split_lines(draft);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!lines[i].starts_with('@')) continue;
    const std::size_t middle = lines[i].rfind('@');
    const std::string right = lines[i].substr(middle + 1);
    lines[i] = write(lines[i].substr(1, middle - 1), right.empty() ? "" : right + " + ", i + 1);
  }
  return join_lines(lines);
}

}  // namespace

std::string settle_assertions(const Sample& draft) {
  const auto probe = [](const std::string& left, const std::string& right, std::size_t /*line*/) {
    return fmt::format("{{ real probe = {} - ({}0); assert(true); }}", left, right);
  };
  const syntax::Program program = syntax::parse(with_assertions(draft.source, probe), draft.real_as);
  Peaks peaks(program);
  for (unsigned number = 0; number < runs_per_sample; ++number) run_sample(draft, program, number, peaks);

  constexpr std::array margins{-0.1, -1e-3, -1e-9, 0.0, 0.0, 1e-3, 0.05, 0.5, 2.0, 10.0};
  std::mt19937_64 random(draft.seed);
  return with_assertions(
      draft.source, [&](const std::string& left, const std::string& right, std::size_t line) {
        const double peak = peaks.on_line(line);
        const double constant = peak + margins[random() % margins.size()] * std::max(std::abs(peak), 0.1);
        return fmt::format("assert({} {} {}{:.12g});", left, random() % 4 == 0 ? "<" : "<=", right, constant);
      });
}

}  // namespace ellcone::soundness
