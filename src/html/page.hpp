// The teaching view: one page that needs no network.
#pragma once

#include <span>
#include <string>

#include "ellcone/report.hpp"

namespace ellcone::html {

/// The page for these files. Its pictures are complete when the analysis ran with Options::trace and
/// Options::samples. Statistics are left out, so equal results give equal bytes. If `verbose`, the proved
/// implicit checks and the unchanged variables are not folded away.
std::string render(std::span<const FileReport> files, bool verbose = false);

}  // namespace ellcone::html
