// A counterexample as a C file, which GCC builds together with the user's own source. The interpreter replays
// the counterexample on the translation, and the file gives the same inputs to the compiled program.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "c_map/translation.hpp"
#include "ellcone/report.hpp"

namespace ellcone::c {

/// What the build command at the head of the file is made of. Paths are as the user's shell would find them.
struct ReplayBuild {
  std::vector<std::string> sources;  ///< The file that the user named, and those of `--with`.
  /// One word each, such as "-Iinclude" or "-DRATE=100". They include the folder of ellcone.h.
  std::vector<std::string> flags;
  std::string output = "counterexample.c";  ///< Where the file will be.
  std::string target = "host";              ///< The value of `--target`.
};

/// `of_translation` is the report on `translation.program`, and `check` is the place among its checks of one
/// that has a counterexample. Throws std::runtime_error if that is no run of the C which fails a check of it.
std::string write_replay(const Translation& translation, const FileReport& of_translation, std::size_t check,
                         const ReplayBuild& build);

}  // namespace ellcone::c
