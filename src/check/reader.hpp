// From a certificate's text to plain data. Whatever it reads is checked afterwards.
#pragma once

#include <string_view>

#include "ellcone/report.hpp"
#include "proof/proof.hpp"

namespace ellcone::check {

struct BoundClaim {
  std::string name;
  std::optional<double> low;
  std::optional<double> high;
};

struct ViewClaim {
  bool reachable = true;
  std::vector<BoundClaim> bounds;
};

struct Certificate {
  Arithmetic real_as = Arithmetic::Real;
  std::vector<ViewClaim> loops;
  ViewClaim exit;
  std::vector<Verdict> checks;
  proof::Proof proof;
};

/// Throws Malformed.
Certificate read_certificate(std::string_view text);

}  // namespace ellcone::check
