// Writes a proof, and what the report claims from it, in the format of docs/certificates.md.
#pragma once

#include <string>

#include "proof/claims.hpp"

namespace ellcone::proof {

/// The same arguments always give the same bytes.
std::string write_certificate(const Proof& proof, const Claims& claims);

}  // namespace ellcone::proof
