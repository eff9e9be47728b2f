// Runs `ellcone-import`, which translates C. It is a program of its own, so that users of .imp need no Clang.
#pragma once

#include <stdexcept>

#include "c_map/translation.hpp"
#include "cli/arguments.hpp"

namespace ellcone::cli {

/// The translator is missing, refused its arguments, crashed or hung. An error in the C is none of these.
struct ImportFailure : std::runtime_error {
  ImportFailure(Status how, const std::string& message, std::string hint = "")
      : std::runtime_error(message), status(how), diagnostic{.message = message, .hint = std::move(hint)} {}
  Status status;
  Diagnostic diagnostic;
};

/// The options that describe the project, as words of a command line.
std::vector<std::string> project_words(const Project& project);

/// The folder of ellcone.h, which lies beside that of this program in a checkout and once installed. The
/// translator has a copy built in, but a compiler needs the file.
std::optional<std::string> header_folder();

/// The files have the paths that a report shows: as the user gave them, or else relative to the working
/// folder where the two have a folder in common. Throws an ImportFailure.
c::Translation import_c(const std::string& path, const Project& project);

}  // namespace ellcone::cli
