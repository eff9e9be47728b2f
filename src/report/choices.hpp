// A run's choices in words.
#pragma once

#include <string>

#include "ellcone/report.hpp"

namespace ellcone::report {

/// How many of a run's sites are shown without --verbose.
constexpr std::size_t most_sites = 4;

/// Such as "chosen at 4:13: 0, (1, -1) repeated 50000 times"; empty if the site has no values.
std::string chosen_at(const SiteChoices& site, bool verbose);
/// The same for the first sites of a counterexample that has repeats; else empty.
std::string repeated_choices(const CheckReport& check);
/// Such as "grows without limit: by 0.01 in each iteration, repeating 1 at 4:13".
std::string divergence_text(const Divergence& divergence);

}  // namespace ellcone::report
