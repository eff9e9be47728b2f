#include "c_replay/recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <map>
#include <stdexcept>
#include <tuple>
#include <unordered_map>

#include "c_replay/functions.hpp"
#include "c_replay/source_text.hpp"
#include "cfg/lowering.hpp"
#include "run/trace.hpp"
#include "syntax/parse.hpp"

namespace ellcone::c {
namespace {

/// A range that is computed may differ at each call, and the C file searches the streams one by one.
constexpr std::size_t most_streams = 256;

const LineOrigin* line_at(const Translation& translation, int line) {
  const auto found = std::ranges::lower_bound(translation.lines, line, {}, &LineOrigin::line);
  return found != translation.lines.end() && found->line == line ? &*found : nullptr;
}

const CheckOrigin* origin_of_check(const Translation& translation, const syntax::Check& check) {
  const LineOrigin* line = line_at(translation, check.position.line);
  if (line == nullptr) return nullptr;
  const auto found = std::ranges::find(line->checks, check.kind, &CheckOrigin::translated);
  return found == line->checks.end() ? nullptr : &*found;
}

/// Converting the nearest double would round twice.
double nearest_of_format(const Rational& value, unsigned bits) {
  if (bits != 32) return to_double(value);
  const double below = to_double(value, Rounding::Down);
  const double above = to_double(value, Rounding::Up);
  // Rounding to odd keeps what the second rounding needs to know.
  return static_cast<float>(std::bit_cast<std::uint64_t>(below) % 2 == 1 ? below : above);
}

/// A function converts a double to its own type. A volatile's bytes are copied, so its format matters.
const char* floating_member(const InputOrigin& input) {
  return input.kind == InputOrigin::Kind::Volatile && input.bits == 32 ? ".f" : ".d";
}

std::string initialiser(const InputOrigin& input, const Rational& value) {
  if (input.is_floating)
    return fmt::format("{} = {:a}", floating_member(input), nearest_of_format(value, input.bits));
  if (value > std::numeric_limits<long>::max()) return ".u = " + value.get_str() + "u";
  // C has no literal for the least integer.
  if (value == std::numeric_limits<long>::min()) return ".i = -9223372036854775807 - 1";
  return ".i = " + value.get_str();
}

class Recorder : public run::Choices, public run::Observer {
 public:
  Recorder(const Translation& translation, const syntax::Program& program,
           const Counterexample& counterexample, syntax::CheckId target)
      : translation_(translation),
        program_(program),
        script_(run::script_of(program, counterexample)),
        target_(target) {
    for (const syntax::Check& check : program.checks) {
      const CheckOrigin* origin = origin_of_check(translation, check);
      is_compiled_assertion_.push_back(origin != nullptr && origin->kind == CheckKind::Assertion &&
                                       !is_annotation(translation, origin->origin));
    }
  }

  Rational choose(const run::Request& request) override {
    Rational value = script_.choose(request);
    if (!has_failed) note(request, value);
    return value;
  }

  void at_check(syntax::CheckId check, run::Truth holds, const run::State& /*state*/) override {
    if (holds != run::Truth::False || has_failed) return;
    has_failed = check == target_;
    if (!has_failed && is_compiled_assertion_[check]) ++recording.false_assertions;
  }

  bool wants_more() const override { return !has_failed; }

  Recording recording;
  bool has_failed = false;

 private:
  using Key = std::tuple<std::string, unsigned, std::optional<std::pair<double, double>>>;

  /// What a site did last. A long run mostly does it again.
  struct LastChoice {
    Range range;
    Rational value;
    std::size_t stream = 0;
    std::uint32_t text = 0;
  };

  void note(const run::Request& request, const Rational& value) {
    const LineOrigin* line = request.site < program_.sites.size()
                                 ? line_at(translation_, program_.sites[request.site].line)
                                 : nullptr;
    if (line == nullptr || !line->input || line->input->kind == InputOrigin::Kind::Unknown)
      throw std::runtime_error("the counterexample makes a choice that is no input of the C program");
    const InputOrigin& input = *line->input;
    if (input.kind == InputOrigin::Kind::Class) return reclassify(value);

    const auto [entry, is_first] = last_choices_.try_emplace(request.site);
    LastChoice& last = entry->second;
    if (is_first || last.value != value || last.range.low != request.range.low ||
        last.range.high != request.range.high) {
      const std::size_t stream = stream_of(input, request.range);
      last = {request.range, value, stream, number_of(stream, initialiser(input, value))};
    }
    recording.streams[last.stream].values.push_back(last.text);
    latest_stream_ = last.stream;
    latest_input_ = &input;
  }

  void reclassify(const Rational& number_class) {
    if (number_class == 0 || latest_input_ == nullptr) return;
    recording.has_nan = recording.has_nan || number_class == 2;
    const char* value = number_class == 2 ? "NAN" : number_class > 0 ? "INFINITY" : "-INFINITY";
    recording.streams[latest_stream_].values.back() =
        number_of(latest_stream_, fmt::format("{} = {}", floating_member(*latest_input_), value));
  }

  std::size_t stream_of(const InputOrigin& input, const Range& range) {
    Key key;
    auto& [function, bytes, ends] = key;
    if (input.kind == InputOrigin::Kind::Volatile) {
      bytes = std::bit_ceil((input.bits + 7) / 8);
      recording.has_bit_field = recording.has_bit_field || (input.bits != 8 * bytes && input.bits != 1);
    } else {
      function = input.function;
      const unsigned bits = input.is_floating ? input.bits : 64;
      if (takes_range(function) && range.low && range.high)
        ends = {nearest_of_format(*range.low, bits), nearest_of_format(*range.high, bits)};
      if (!streams_.contains(key) && streams_.size() >= most_streams) ends.reset();
    }
    const auto [entry, is_new] = streams_.try_emplace(key, recording.streams.size());
    if (is_new) {
      recording.streams.push_back({function, bytes, ends});
      numbers_.emplace_back();
    }
    return entry->second;
  }

  std::uint32_t number_of(std::size_t stream, const std::string& text) {
    std::vector<std::string>& texts = recording.streams[stream].texts;
    const auto [entry, is_new] = numbers_[stream].try_emplace(text, texts.size());
    if (is_new) texts.push_back(text);
    return entry->second;
  }

  const Translation& translation_;
  const syntax::Program& program_;
  run::ScriptedChoices script_;
  syntax::CheckId target_;
  std::vector<bool> is_compiled_assertion_;
  std::map<Key, std::size_t> streams_;
  std::vector<std::unordered_map<std::string, std::uint32_t>> numbers_;  ///< Of each stream's texts.
  std::map<syntax::SiteId, LastChoice> last_choices_;
  std::size_t latest_stream_ = 0;
  const InputOrigin* latest_input_ = nullptr;
};

}  // namespace

bool Recording::reads_volatiles() const {
  return std::ranges::any_of(streams, [](const InputStream& stream) { return stream.function.empty(); });
}

Recording record_inputs(const Translation& translation, const FileReport& report, std::size_t check) {
  if (check >= report.checks.size() || !report.checks[check].counterexample)
    throw std::runtime_error("the check has no counterexample");
  const Counterexample& counterexample = *report.checks[check].counterexample;
  syntax::Program program = syntax::parse(translation.program, report.real_as);
  cfg::settle_checks(program);
  const CheckOrigin* origin = origin_of_check(translation, program.checks.at(check));
  if (origin == nullptr) throw std::runtime_error("the check stands for none of the C program");

  Recorder recorder(translation, program, counterexample, static_cast<syntax::CheckId>(check));
  run::execute(program, recorder, recorder,
               {.steps = counterexample.turns,
                .work = std::numeric_limits<std::uint64_t>::max() / 2,
                .intermediates = run::Intermediates::AsInC});
  if (!recorder.has_failed)
    throw std::runtime_error("the counterexample does not fail when it rounds as C does");
  recorder.recording.check = *origin;
  return std::move(recorder.recording);
}

}  // namespace ellcone::c
