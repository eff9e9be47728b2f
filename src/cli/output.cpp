#include "cli/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "cli/descriptor.hpp"

namespace ellcone::cli {
namespace {

namespace fs = std::filesystem;

/// The descriptor that a name such as /dev/stdout stands for, else -1. The file behind it must not be
/// replaced: the shell has it open.
int named_descriptor(std::string_view path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    if (!path.starts_with(folder)) continue;
    const std::string number(path.substr(folder.size()));
    const bool digits = !number.empty() && number.find_first_not_of("0123456789") == std::string::npos;
    if (digits && number.size() < 8) return std::stoi(number);
  }
  return -1;
}

bool replace_file(const std::string& path, mode_t mode, std::string_view bytes) {
  std::error_code error;
  const fs::path target = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : fs::path(path);
  std::string temporary = (target.parent_path() / ".ellcone-XXXXXX").string();
  const Descriptor file(mkstemp(temporary.data()));
  if (file.get() < 0) return false;
  // Some file systems have no permissions, which is no reason to lose the report.
  static_cast<void>(fchmod(file.get(), mode));
  if (write_all(file.get(), bytes) && fsync(file.get()) == 0 &&
      rename(temporary.c_str(), target.c_str()) == 0) {
    return true;
  }
  const int cause = errno;
  unlink(temporary.c_str());
  errno = cause;
  return false;
}

bool try_to_write(const std::string& path, std::string_view bytes) {
  if (const int descriptor = named_descriptor(path); descriptor >= 0) return write_all(descriptor, bytes);
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) {
    const mode_t mask = umask(0);
    umask(mask);
    return replace_file(path, 0666 & ~mask, bytes);
  }
  if (S_ISREG(status.st_mode)) {
    return access(path.c_str(), W_OK) == 0 && replace_file(path, status.st_mode & 0777, bytes);
  }
  const Descriptor file(open(path.c_str(), O_WRONLY));
  return file.get() >= 0 && write_all(file.get(), bytes);
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// Reads errno.
void throw_unless_reader_left(const std::string& path) {
  if (errno == EPIPE) return;
  const std::string cause = std::strerror(errno);
  throw std::runtime_error("cannot write " + (path == "-" ? "to standard output" : path) + ": " + cause);
}

}  // namespace

void write_output(const std::string& path, std::string_view bytes) {
  if (!try_to_write(path, bytes)) throw_unless_reader_left(path);
}

bool stream_output(const std::string& path, const std::function<void(std::ostream&)>& write) {
  if (path != "-") {
    std::ostringstream whole;
    write(whole);
    write_output(path, whole.view());
    return true;
  }
  std::ostream out(std::cout.rdbuf());
  out.exceptions(std::ios::badbit);
  try {
    write(out);
    out.flush();
    return true;
  } catch (const std::ios::failure&) {
    throw_unless_reader_left(path);
    return false;
  }
}

void write_to_stderr(std::string_view text) {
  write_all(STDERR_FILENO, text);
}

void refuse_to_overwrite(const std::string& output, const std::string& input) {
  std::error_code error;
  if (output != "-" && fs::is_regular_file(output, error) && fs::equivalent(output, input, error)) {
    throw std::runtime_error("writing " + output + " would overwrite the program");
  }
}

void refuse_to_overwrite_project(const std::string& output, const Project& project, const FileReport& file,
                                 bool writes_c) {
  for (const std::string& source : project.sources) refuse_to_overwrite(output, source);
  for (const SourceFile& source : file.other_sources) refuse_to_overwrite(output, source.path);
  refuse_to_overwrite(output, project.compile_commands);
  std::error_code ignored;
  const fs::path target = fs::weakly_canonical(output, ignored);
  if (target.extension() == ".h" || (target.extension() == ".c" && !writes_c) ||
      target.filename() == "compile_commands.json")
    refuse_to_overwrite(output, output);
}

bool is_terminal(int descriptor) {
  return isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

bool use_colour(ColourMode mode, int descriptor) {
  if (mode != ColourMode::Auto) return mode == ColourMode::Always;
  return environment("NO_COLOR").empty() && is_terminal(descriptor);
}

}  // namespace ellcone::cli
