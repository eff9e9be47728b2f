// Analyses a sample, and tests all that the report claims.
#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "soundness/generator.hpp"
#include "soundness/watcher.hpp"

namespace ellcone::soundness {

/// The refinements of a graph, as a certificate names them.
constexpr auto move_names =
    std::to_array<std::string_view>({"excerpt", "slice", "split_by_condition", "split_by_entry", "bypass",
                                     "duplicate", "split_transitions", "corners", "lift"});

/// Sums over trials. They show whether the reports claimed enough for the test to bite.
struct Tally {
  std::size_t programs = 0;
  std::size_t past_limits = 0;  ///< Refused by the analyzer as too large.
  /// Programs in which each variable but the loop counters has a finite range at each loop.
  std::size_t bounded = 0;
  std::size_t ends = 0;  ///< Of the ranges at loop heads.
  std::size_t finite_ends = 0;
  std::map<Verdict, std::size_t> verdicts;
  std::set<CheckKind> kinds_proved;
  std::size_t certificates = 0;  ///< Accepted by the checker.
  std::size_t claims_refused = 0;
  /// For each of move_names, the accepted certificates in which some lemma makes that move.
  std::map<std::string_view, std::size_t> moves;
  Coverage coverage;
};

std::string summary(const Tally& tally);

constexpr double default_effort = 0.05;

/// The first claim that a run or the certificate checker refutes. Throws InputError if the sample is no
/// program.
std::optional<Finding> try_sample(const Sample& sample, Options options, Tally& tally);

/// Holds a report against the sample's runs.
std::optional<Finding> try_runs(const Sample& sample, const FileReport& report, Coverage& coverage);

/// The seed, and the option that the sample is analysed with.
std::string label(const Sample& sample);
/// The sample as a file, which ends with the finding as a comment.
std::string describe(const Sample& sample, const Finding& finding);

}  // namespace ellcone::soundness
