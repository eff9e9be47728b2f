// What a code-scanning service shows beside each kind of result.
#pragma once

#include <string>

#include "ellcone/basics.hpp"

namespace ellcone::report {

/// GitHub requires all four parts.
struct SarifRule {
  std::string id;
  std::string summary;
  std::string description;
  std::string help;
};

SarifRule check_rule(CheckKind kind);
SarifRule bound_rule();
/// The rule for a diagnostic with this code. Each kind of warning about the program has its own.
SarifRule diagnostic_rule(const std::string& code);

}  // namespace ellcone::report
