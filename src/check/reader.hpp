// From a certificate's text to plain data. Whatever it reads is checked afterwards.
#pragma once

#include <string_view>

#include "proof/claims.hpp"

namespace ellcone::check {

struct Certificate {
  Index format = 0;
  proof::Claims claims;  ///< In format 1, each bound is a double.
  proof::Proof proof;
};

/// Throws Malformed.
Certificate read_certificate(std::string_view text);

}  // namespace ellcone::check
