// Writes a proof, and what the report claims from it, in the format of docs/certificates.md.
#pragma once

#include <string>

#include "ellcone/report.hpp"
#include "proof/proof.hpp"

namespace ellcone::proof {

/// The report's loops are in the order of syntax::LoopId, and its checks in that of syntax::CheckId.
/// The same arguments always give the same bytes.
std::string write_certificate(const Proof& proof, const FileReport& report);

}  // namespace ellcone::proof
