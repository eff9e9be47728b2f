// The long mode of the soundness test.
#include <fmt/core.h>

#include <cstdio>
#include <string>
#include <vector>

#include "soundness/shrink.hpp"
#include "soundness/trial.hpp"
#include "syntax/diagnostic.hpp"

namespace ellcone::soundness {
namespace {

constexpr const char* usage =
    "usage: soundness FIRST_SEED COUNT [--effort E] [--paper] [--machine] [--timeout SECONDS] [--no-shrink] "
    "[--verbose]\n"
    "       soundness --print SEED\n";

struct Request {
  std::vector<std::uint64_t> numbers;
  Options options{.effort = default_effort};
  bool shrinks = true;
  bool machine_only = false;
  bool verbose = false;
  bool prints = false;
};

Request read_request(const std::vector<std::string>& arguments) {
  Request request;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--effort") {
      request.options.effort = std::stod(arguments.at(++i));
    } else if (arguments[i] == "--timeout") {
      request.options.timeout_seconds = std::stod(arguments.at(++i));
    } else if (arguments[i] == "--paper") {
      request.options.method = Method::Paper;
    } else if (arguments[i] == "--machine") {
      request.machine_only = true;
    } else if (arguments[i] == "--no-shrink") {
      request.shrinks = false;
    } else if (arguments[i] == "--verbose") {
      request.verbose = true;
    } else if (arguments[i] == "--print") {
      request.prints = true;
    } else {
      request.numbers.push_back(std::stoull(arguments[i]));
    }
  }
  if (request.numbers.size() != (request.prints ? 1U : 2U)) throw std::invalid_argument(usage);
  return request;
}

std::string shrunk(const Sample& sample, Finding finding, const Options& options) {
  const Sample small = shrink(sample, [&](const Sample& candidate) {
    try {
      Tally unused;
      const std::optional<Finding> found = try_sample(candidate, options, unused);
      if (!found || found->breach != finding.breach) return false;
      finding = *found;
      return true;
    } catch (const InputError&) {
      return false;
    }
  });
  return describe(small, finding);
}

int run_seeds(const Request& request) {
  Tally tally;
  std::size_t failures = 0;
  for (std::uint64_t seed = request.numbers[0]; seed - request.numbers[0] < request.numbers[1]; ++seed) {
    if (request.machine_only && !has_machine_arithmetic(seed)) continue;
    if (request.verbose) fmt::print(stderr, "seed {}\n", seed);
    const Sample sample = generate(seed);
    const std::size_t refused = tally.claims_refused;
    const std::optional<Finding> finding = try_sample(sample, request.options, tally);
    if (tally.claims_refused > refused)
      fmt::print("// seed {}: the final pass refused a claim\n", label(sample));
    if (!finding) continue;
    ++failures;
    fmt::print("{}\n",
               request.shrinks ? shrunk(sample, *finding, request.options) : describe(sample, *finding));
    std::fflush(stdout);
  }
  fmt::print("{}failures: {}\n", summary(tally), failures);
  return failures == 0 ? 0 : 1;
}

}  // namespace
}  // namespace ellcone::soundness

int main(int count, char** arguments) {
  using namespace ellcone::soundness;
  Request request;
  try {
    request = read_request({arguments + 1, arguments + count});
  } catch (const std::logic_error&) {
    std::fputs(usage, stderr);
    return 2;
  }
  if (!request.prints) return run_seeds(request);
  const Sample sample = generate(request.numbers[0]);
  fmt::print("{}// seed {}\n", sample.source, label(sample));
  return 0;
}
