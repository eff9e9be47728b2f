// The hunt for failures that rest on rounding, which the simulator does not see. Ends and even spreads seldom
// provoke it: an error shows when a small value meets a large one, and when what is left of it is not drowned
// by the next input. So these runs mix the ends of each range with zeros and with values of every magnitude.
#include <algorithm>
#include <limits>
#include <random>

#include "witness/hunt.hpp"

namespace ellcone::witness {
namespace {

constexpr std::uint64_t mixed_runs = 48;
constexpr std::size_t mixed_iterations = 48;
constexpr double mixed_work = 1.5e6;
constexpr std::size_t tiny_iterations = 4;
constexpr double tiny_work = 3e5;
/// Some 30,000 iterations of a small loop, in which errors of either sign wander a few hundred units away.
constexpr double wandering_work = 8e6;

/// Each seed favours other kinds of value.
class MixedChoices : public run::Choices {
 public:
  explicit MixedChoices(std::uint64_t seed)
      : random_(seed), even_(seed), kinds_{Kind::Zero, Kind::Zero, Kind::End, Kind::Even, Kind::Small} {
    for (int k = 0; k < 3; ++k) kinds_.push_back(static_cast<Kind>(random_() % 5));
  }

  Rational choose(const run::Request& request) override {
    Rational value = even_.choose(request);
    if (request.integer) return value;
    Rational zero = request.nearest(0);
    Rational end = (random_() % 2 == 0 ? request.range.low : request.range.high).value_or(value);
    const Rational share = 1 / power(10, static_cast<unsigned>(1 + random_() % 9));
    switch (kinds_[random_() % kinds_.size()]) {
      case Kind::Zero:
        return zero;
      case Kind::End:
        return end;
      case Kind::Small:
        return zero + share * (value - zero);
      case Kind::NearEnd:
        return end + share * (value - end);
      case Kind::Even:
        break;
    }
    return value;
  }

 private:
  enum class Kind { Zero, End, Small, NearEnd, Even };
  std::mt19937_64 random_;
  run::RandomChoices even_;
  std::vector<Kind> kinds_;
};

/// Half of the real inputs are so small that their squares underflow, in `float` or in `double`.
class TinyChoices : public run::Choices {
 public:
  explicit TinyChoices(std::uint64_t seed) : random_(~seed), others_(seed) {}

  Rational choose(const run::Request& request) override {
    if (request.integer || random_() % 2 == 0) return others_.choose(request);
    const Rational size = 1 / power(10, random_() % 2 == 0 ? 30 : 200);
    return request.nearest(random_() % 2 == 0 ? size : Rational(-size));
  }

 private:
  std::mt19937_64 random_;
  MixedChoices others_;
};

}  // namespace

bool has_rounding(const syntax::Program& program) {
  return std::ranges::any_of(program.symbols, [](const syntax::Symbol& symbol) {
    return symbol.type == syntax::Type::Float || symbol.type == syntax::Type::Double;
  });
}

void break_by_rounding(const syntax::Program& program, const Hunt& hunt) {
  if (!has_rounding(program) || has_one_run(program)) return;
  const auto goes_on = [&] { return !hunt.out_of_time() && has_unknown_check(hunt.report); };
  hunt.replayer.allow(hunt.scaled(mixed_work));
  // A program without a loop makes few choices in a run, and so gets more runs.
  const std::uint64_t runs = program.loops.empty() ? 16 * mixed_runs : mixed_runs;
  for (std::uint64_t seed = 0; seed < runs && hunt.replayer.left() > 0 && goes_on(); ++seed) {
    MixedChoices choices(seed);
    hunt.replayer.replay(choices, mixed_iterations);
  }
  hunt.replayer.allow(hunt.scaled(tiny_work));
  for (std::uint64_t seed = 0; seed < runs && hunt.replayer.left() > 0 && goes_on(); ++seed) {
    TinyChoices choices(seed);
    hunt.replayer.replay(choices, tiny_iterations);
  }
  if (program.loops.empty() || !goes_on()) return;
  hunt.replayer.allow(hunt.scaled(wandering_work));
  run::RandomChoices choices(runs);
  hunt.replayer.replay(choices, std::numeric_limits<std::size_t>::max());
}

}  // namespace ellcone::witness
