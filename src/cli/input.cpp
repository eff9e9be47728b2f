#include "cli/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <set>
#include <stdexcept>

#include "cli/descriptor.hpp"
#include "report/read.hpp"
#include "syntax/limits.hpp"

namespace ellcone::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_report_bytes = 256 << 20;

/// Stops once it has more than `most` bytes, since a device or a pipe may never end.
Input read_input(const std::string& path, std::size_t most) {
  Input input{path == "-" ? "<stdin>" : path};
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY));
  ssize_t count = file.get() < 0 ? -1 : 1;
  while (count > 0 && input.bytes.size() <= most) count = read_some(file.get(), input.bytes);
  if (count < 0) input.error = std::string("cannot be read: ") + std::strerror(errno);
  return input;
}

/// Links to folders are not followed, so the walk ends.
void add_folder(const fs::path& folder, std::vector<Input>& inputs) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
    entries.push_back(*at);
  }
  if (error) inputs.push_back({folder.string(), "", "cannot be read: " + error.message()});
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    if (entry.is_directory(error)) {
      if (!entry.is_symlink(error)) add_folder(entry.path(), inputs);
    } else if (entry.path().extension() == ".imp") {
      const std::string path = entry.path().string();
      inputs.push_back(entry.is_other(error) ? Input{path, "", "is not a regular file"} : read_program(path));
    }
  }
}

}  // namespace

bool is_c(const std::string& path) {
  return path.ends_with(".c");
}

Input read_program(const std::string& path) {
  if (is_c(path)) {
    std::error_code error;
    if (fs::is_other(path, error)) return {path, "", "is not a regular file"};
    return {path, "", read_input(path, 0).error};
  }
  return read_input(path, syntax::limits::file_size.most);
}

std::vector<Input> read_programs(const std::vector<std::string>& paths) {
  std::vector<Input> inputs;
  for (const std::string& path : paths) {
    std::error_code error;
    if (path == "-" || !fs::is_directory(path, error)) {
      inputs.push_back(read_program(path));
      continue;
    }
    const std::size_t before = inputs.size();
    add_folder(path, inputs);
    if (inputs.size() == before) inputs.push_back({path, "", "there is no .imp file in this folder"});
  }
  std::set<fs::path> seen;
  std::vector<Input> distinct;
  for (Input& input : inputs) {
    if (seen.insert(fs::path(input.path).lexically_normal()).second) distinct.push_back(std::move(input));
  }
  return distinct;
}

std::vector<FileReport> read_report(const std::string& path) {
  const Input input = read_input(path, most_report_bytes);
  if (!input.error.empty()) throw std::runtime_error(input.path + " " + input.error);
  if (input.bytes.size() > most_report_bytes) {
    throw std::runtime_error(input.path + " is past the limit of 256 MiB on a report");
  }
  try {
    return report::read_json(input.bytes);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(input.path + " is not a report of ellcone --format json: " + error.what());
  }
}

}  // namespace ellcone::cli
