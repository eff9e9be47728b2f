// Reads C with Clang's front end, links the files by name, and copies out what `main` refers to.
// It is trusted: a proof is about the tree that it makes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "c_tree/tree.hpp"

namespace ellcone::c {

enum class Target { Host, Arm, Avr };

/// What the command line says. It wins over a compilation database.
struct Project {
  std::string file;
  std::vector<std::string> with;
  std::vector<std::string> include_folders;
  std::vector<std::string> definitions;  ///< NAME or NAME=VALUE.
  std::optional<Target> target;
  /// A compile_commands.json, or its folder. If this is empty, one is looked for from `file` upwards.
  std::string compile_commands;
};

struct Reading {
  Program program;  ///< If a diagnostic is an error, it has no `main`, and only its files are of use.
  std::vector<Diagnostic> diagnostics;
  Target target = Target::Host;
  std::vector<std::string> flags;  ///< What a compilation database added, as words for GCC.
};

/// Clang recurses as deep as the source nests, so give this a large stack if the source is not your own.
Reading read(const Project& project);

/// The error that a refusal is shown as.
Diagnostic to_diagnostic(const Refusal& refusal, const std::vector<SourceFile>& files);

}  // namespace ellcone::c
