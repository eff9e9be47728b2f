#include "c_reader/reader.hpp"

#include <llvm/Support/FileSystem.h>

#include <algorithm>

#include "c_reader/commands.hpp"
#include "c_reader/converter.hpp"

namespace ellcone::c {
namespace {

/// The named file and then the others, each of them once.
std::vector<std::string> distinct_files(const Project& project) {
  std::vector<std::string> paths{project.file};
  for (const std::string& path : project.with) {
    const auto is_same = [&](const std::string& known) { return llvm::sys::fs::equivalent(known, path); };
    if (std::ranges::none_of(paths, is_same)) paths.push_back(path);
  }
  return paths;
}

void read_into(Reading& reading, const Project& project) {
  reader::Sources sources(reading.program.files);
  const std::vector<std::string> paths = distinct_files(project);
  for (const std::string& path : paths) sources.open(path);

  const reader::FileSystem files = reader::file_system();
  std::deque<reader::Unit> units;
  for (const reader::Command& command : reader::commands_for(project, paths, sources, reading))
    units.emplace_back(command, files, sources, reading.diagnostics);
  const auto is_error = [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::Error; };
  if (std::ranges::any_of(reading.diagnostics, is_error)) return;

  reader::Linker linker(units, sources);
  reading.program.main = reader::Converter(reading.program, linker, sources).convert_from_main();
  for (const reader::Unit& unit : units) sources.list_headers(unit.context().getSourceManager());
}

}  // namespace

Reading read(const Project& project) {
  Reading reading;
  try {
    read_into(reading, project);
  } catch (const Refusal& refusal) {
    reading.diagnostics.push_back(to_diagnostic(refusal, reading.program.files));
  }
  return reading;
}

Diagnostic to_diagnostic(const Refusal& refusal, const std::vector<SourceFile>& files) {
  return {.position = refusal.origin.position,
          .message = refusal.obstacle.message,
          .hint = refusal.obstacle.hint,
          .file = refusal.origin.file == 0 ? "" : files.at(refusal.origin.file).path};
}

}  // namespace ellcone::c
