// Confirms a certificate against a program's source, with no use of the analyzer.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ellcone/basics.hpp"

namespace ellcone::check {

/// The longest text that is read as a certificate.
constexpr std::size_t max_certificate_bytes = std::size_t{256} << 20U;

enum class Outcome {
  Accepted,   ///< Every claim holds.
  Refused,    ///< The certificate does not prove its claims about this program.
  Malformed,  ///< The text is not a certificate.
  BadSource,  ///< The source is not a program.
};

struct Result {
  Outcome outcome = Outcome::Refused;
  /// If accepted, the confirmed claims, each on a line of its own. Otherwise what failed, with no line end.
  std::string message;
  /// If accepted, how the claims read `real`, and the checks that they leave open, in words.
  Arithmetic real_as = Arithmetic::Real;
  std::vector<std::string> unproved;
};

/// Work counts about one for a multiplication of machine words. The default limit grows with the certificate.
Result check(std::string_view source_bytes, std::string_view certificate,
             std::optional<std::uint64_t> work_limit = {});

}  // namespace ellcone::check
