#include "cli/importer.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "cli/subprocess.hpp"
#include "cli/workers.hpp"

namespace ellcone::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* importer_name = "ellcone-import";
constexpr const char* how_to_install =
    "build and install ellcone with Clang's development libraries present, and keep ellcone-import beside "
    "ellcone or on the PATH; in a checkout, `examples/run FILE.c` does all this";
/// Without --timeout nothing else would end a translator that waits for ever, say for a header that is a
/// pipe.
constexpr int most_import_seconds = 300;

fs::path own_folder() {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/exe", ignored).parent_path();
}

std::string find_importer() {
  std::error_code error;
  std::vector<fs::path> folders{own_folder()};
  const char* search_path = std::getenv("PATH");
  std::istringstream entries(search_path == nullptr ? "" : search_path);
  for (std::string entry; std::getline(entries, entry, ':');) folders.emplace_back(entry);
  for (const fs::path& folder : folders) {
    const fs::path program = folder / importer_name;
    if (!folder.empty() && fs::is_regular_file(program, error) && access(program.c_str(), X_OK) == 0)
      return program;
  }
  throw ImportFailure(Status::BadInput, "C needs the translator ellcone-import, which is not installed",
                      how_to_install);
}

std::string first_line(const std::string& text) {
  constexpr std::size_t longest = 400;
  return text.substr(0, std::min(text.find('\n'), longest));
}

c::Translation translation_of(const Finished& finished) {
  constexpr const char* report_it =
      "unless a limit of the system caused it, please report this with the file";
  const std::string complaint = first_line(finished.errors);
  if (finished.overran) {
    throw ImportFailure(
        Status::Fault, "the translator did not finish in " + std::to_string(most_import_seconds) + " seconds",
        report_it);
  }
  if (finished.exited_with(cannot_start_code))
    throw ImportFailure(Status::BadInput, "the translator could not start: " + complaint, how_to_install);
  if (finished.exited_with(2)) throw ImportFailure(Status::BadInput, complaint);
  if (!finished.exited_with(0)) {
    throw ImportFailure(Status::Fault,
                        "the translator crashed on this file: " + cause_of_death(finished.status) +
                            (complaint.empty() ? "" : "; it said: " + complaint),
                        report_it);
  }
  try {
    return c::translation_from_json(finished.output);
  } catch (const std::runtime_error& error) {
    throw ImportFailure(Status::Fault, std::string("the translator's answer cannot be read: ") + error.what(),
                        "ellcone and ellcone-import must be of one version");
  }
}

std::string shown_path(const fs::path& path, const std::vector<std::string>& given) {
  std::error_code error;
  for (const std::string& each : given) {
    if (fs::equivalent(path, each, error)) return each;
  }
  const fs::path here = fs::current_path(error);
  fs::path shown = path.lexically_normal();
  const bool shares_a_folder = shown.is_absolute() && shown.has_relative_path() && here.has_relative_path() &&
                               *shown.relative_path().begin() == *here.relative_path().begin();
  if (shares_a_folder) shown = shown.lexically_relative(here);
  // Past a symbolic link, ".." leads elsewhere than it reads.
  return fs::equivalent(path, shown, error) ? shown : path;
}

}  // namespace

std::vector<std::string> project_words(const Project& project) {
  std::vector<std::string> words;
  const auto add = [&](const char* option, const std::string& value) {
    if (!value.empty()) words.insert(words.end(), {option, value});
  };
  for (const std::string& folder : project.includes) add("-I", folder);
  for (const std::string& macro : project.defines) add("-D", macro);
  for (const std::string& source : project.sources) add("--with", source);
  add("--target", project.target);
  add("--compile-commands", project.compile_commands);
  return words;
}

std::optional<std::string> header_folder() {
  const fs::path folder = own_folder().parent_path() / "include";
  std::error_code error;
  if (!fs::exists(folder / "ellcone.h", error)) return std::nullopt;
  return shown_path(folder, {});
}

c::Translation import_c(const std::string& path, const Project& project) {
  std::vector<std::string> invocation = project_words(project);
  invocation.insert(invocation.begin(), {find_importer(), "--map"});
  invocation.insert(invocation.end(), {"--", path});
  c::Translation translation;
  try {
    translation = translation_of(run_subprocess(invocation, most_import_seconds));
  } catch (const std::system_error& error) {
    throw ImportFailure(Status::Fault, error.what());
  }
  if (translation.files.empty()) translation.files.emplace_back();
  std::vector<std::string> given = project.sources;
  given.insert(given.begin(), path);
  for (SourceFile& file : translation.files) file.path = shown_path(file.path, given);
  translation.files.front().path = path;
  for (Diagnostic& diagnostic : translation.diagnostics) {
    if (!diagnostic.file.empty()) diagnostic.file = shown_path(diagnostic.file, given);
    if (diagnostic.file == path) diagnostic.file.clear();
  }
  return translation;
}

}  // namespace ellcone::cli
