// Decides how each file is compiled, from the command line and from a compilation database.
#pragma once

#include "c_reader/reader.hpp"
#include "c_reader/sources.hpp"

namespace ellcone::c::reader {

struct Command {
  std::string path;
  Target target = Target::Host;
  std::vector<std::string> arguments;  ///< For Clang's driver.
  bool unsigned_bit_fields = false;    ///< GCC's flag, which Clang lacks.
};

/// One for each of `paths`, which are the first files of `sources`. Sets the reading's target and flags, and
/// adds warnings to it. Throws a Refusal.
std::vector<Command> commands_for(const Project& project, const std::vector<std::string>& paths,
                                  const Sources& sources, Reading& reading);

}  // namespace ellcone::c::reader
