// Picks from a compiler's command line the flags that bear on what the C means. All others are dropped, so a
// compilation database cannot make the importer load a plugin or write a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "c_reader/reader.hpp"

namespace ellcone::c::reader {

struct Flags {
  std::vector<std::string> arguments;  ///< For Clang, with absolute paths.
  std::optional<Target> target;        ///< None for a machine that we do not know.
  std::string machine;                 ///< The compiler's name or the flag that shows the target.
  std::vector<std::string> processor;  ///< Arguments that are right only for `target`.
  std::vector<std::string> refused;    ///< Flags under which the analysis would not hold.
  bool unsigned_bit_fields = false;
  bool fuses_freely = false;  ///< The compiler may fuse a product into a sum of another statement.
};

/// Whether the flag lets the compiler change what C's arithmetic gives.
bool breaks_arithmetic(const std::string& flag);

/// `words` starts with the compiler, which runs in `folder`.
Flags read_flags(const std::vector<std::string>& words, const std::string& folder);

}  // namespace ellcone::c::reader
