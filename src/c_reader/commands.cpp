#include "c_reader/commands.hpp"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "c_reader/flags.hpp"
#include "c_reader/headers.hpp"

namespace ellcone::c::reader {
namespace {

namespace tooling = clang::tooling;

std::string absolute_path(const std::string& path) {
  llvm::SmallString<256> result(path);
  llvm::sys::fs::make_absolute(result);
  llvm::sys::path::remove_dots(result, true);
  return std::string(result);
}

/// The path of the database, or an empty one if there is none.
std::string find_database(const Project& project) {
  const std::string name = "/compile_commands.json";
  if (const std::string& given = project.compile_commands; !given.empty())
    return llvm::sys::fs::is_directory(given) ? given + name : given;
  const std::string file = absolute_path(project.file);
  for (auto folder = llvm::sys::path::parent_path(file); !folder.empty();
       folder = llvm::sys::path::parent_path(folder)) {
    for (const std::string& path : {folder.str() + name, folder.str() + "/build" + name}) {
      if (llvm::sys::fs::exists(path)) return path;
    }
  }
  return "";
}

class Database {
 public:
  explicit Database(const std::string& path) : name_(shown_path(path)) {
    const auto refuse = [&](const std::string& why) {
      return Refusal{{},
                     {"cannot read " + name_ + ": " + why,
                      "have the build write it again, or name another with --compile-commands"}};
    };
    if (llvm::sys::fs::exists(path) && !llvm::sys::fs::is_regular_file(path))
      throw refuse("it is not a regular file");
    const auto bytes = llvm::MemoryBuffer::getFile(path);
    if (!bytes) throw refuse(bytes.getError().message());
    llvm::StringRef text = (*bytes)->getBuffer();
    text.consume_front("\xEF\xBB\xBF");
    text_ = text;
    // Clang reads it as YAML, and would take the first part of a file that was cut short.
    std::string ascii = text_;
    std::ranges::replace_if(
        ascii, [](unsigned char byte) { return byte >= 0x80; }, '?');
    if (!nlohmann::json::accept(ascii)) throw refuse("it is not JSON, or it was cut short");
    std::string error;
    entries_ =
        tooling::JSONCompilationDatabase::loadFromBuffer(text_, error, tooling::JSONCommandLineSyntax::Gnu);
    if (!entries_) throw refuse(error);
    entries_ =
        tooling::expandResponseFiles(std::move(entries_), llvm::vfs::createPhysicalFileSystem().release());
  }

  const std::string& name() const { return name_; }

  /// One for each time that the file is compiled.
  std::vector<Flags> flags_of(const std::string& path) const {
    std::vector<Flags> result;
    for (const tooling::CompileCommand& entry : entries_->getCompileCommands(absolute_path(path))) {
      llvm::SmallString<256> folder(entry.Directory);
      llvm::sys::fs::make_absolute(llvm::sys::path::parent_path(absolute_path(name_)), folder);
      result.push_back(read_flags(entry.CommandLine, std::string(folder)));
    }
    return result;
  }

  /// The flags of the C file that has the most folders in common with `path`, and the fewest others.
  std::optional<Flags> nearest(const std::string& path) const {
    const std::string own = absolute_path(path);
    std::optional<std::tuple<std::ptrdiff_t, std::ptrdiff_t, std::string>> best;
    for (const std::string& other : entries_->getAllFiles()) {
      if (!other.ends_with(".c")) continue;
      const auto parting = std::ranges::mismatch(other, own).in1;
      const std::tuple rank{-std::count(other.begin(), parting, '/'), std::count(parting, other.end(), '/'),
                            other};
      if (!best || rank < *best) best = rank;
    }
    const std::vector<Flags> found = best ? flags_of(std::get<std::string>(*best)) : std::vector<Flags>();
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

 private:
  std::string name_;
  std::string text_;  ///< The entries point into it.
  std::unique_ptr<tooling::CompilationDatabase> entries_;
};

/// What a harness takes from the files under test: the flags of the first, and the folders of them all.
std::optional<Flags> shared_flags(const std::vector<std::optional<Flags>>& listed) {
  std::optional<Flags> result;
  for (const std::optional<Flags>& flags : listed) {
    if (!flags) continue;
    if (!result) {
      result = flags;
      continue;
    }
    for (std::size_t i = 0; i + 1 < flags->arguments.size(); ++i) {
      const std::string& flag = flags->arguments[i];
      if (flag != "-I" && flag != "-isystem" && flag != "-iquote") continue;
      const std::string& folder = flags->arguments[i + 1];
      if (!llvm::is_contained(result->arguments, folder))
        result->arguments.insert(result->arguments.end(), {flag, folder});
    }
  }
  return result;
}

std::vector<std::optional<Flags>> flags_for(const Database& database, const std::vector<std::string>& paths,
                                            const Sources& sources, std::vector<Diagnostic>& warnings) {
  std::vector<std::optional<Flags>> result(paths.size());
  for (std::size_t file = 0; file < paths.size(); ++file) {
    const std::vector<Flags> entries = database.flags_of(paths[file]);
    if (entries.empty()) continue;
    result[file] = entries.front();
    const auto differs = [&](const Flags& other) {
      const Flags& first = entries.front();
      return other.arguments != first.arguments || other.target != first.target ||
             other.refused != first.refused;
    };
    if (std::ranges::none_of(entries, differs)) continue;
    warnings.push_back(sources.diagnostic(
        Severity::Warning, {.file = file},
        {database.name() + " compiles this file in several ways, and only the first is analysed",
         "name a database of one configuration with --compile-commands"}));
    warnings.back().code = "several-configurations";
  }
  const std::optional<Flags> shared = shared_flags(result);
  for (std::size_t file = 0; file < paths.size(); ++file) {
    if (!result[file]) result[file] = shared ? shared : database.nearest(paths[file]);
  }
  return result;
}

std::vector<std::string> target_arguments(Target target) {
  if (target == Target::Host) return {};
  if (target == Target::Avr) return {"--target=avr", "-nostdlibinc"};
  // The plainest core, for which libraries choose their portable C and not assembly.
  return {"--target=arm-none-eabi", "-mcpu=cortex-m0", "-fshort-enums", "-nostdlibinc"};
}

Command command_for(const Project& project, const std::string& path, Target target, const Flags& flags) {
  Command command{path, target, target_arguments(target), flags.unsigned_bit_fields};
  std::vector<std::string>& arguments = command.arguments;
  if (!project.target) llvm::append_range(arguments, flags.processor);
  // The first folder that has a header wins, and the last definition of a macro.
  for (const std::string& folder : project.include_folders) arguments.insert(arguments.end(), {"-I", folder});
  arguments.insert(arguments.end(), {"-isystem", common_headers});
  llvm::append_range(arguments, flags.arguments);
  if (target != Target::Host) arguments.insert(arguments.end(), {"-isystem", library_headers});
  for (const std::string& macro : project.definitions) arguments.insert(arguments.end(), {"-D", macro});
  return command;
}

}  // namespace

std::vector<Command> commands_for(const Project& project, const std::vector<std::string>& paths,
                                  const Sources& sources, Reading& reading) {
  std::vector<std::optional<Flags>> listed(paths.size());
  std::string name;
  if (const std::string path = find_database(project); !path.empty()) {
    const Database database(path);
    listed = flags_for(database, paths, sources, reading.diagnostics);
    name = database.name();
  }

  std::vector<Command> commands;
  for (std::size_t file = 0; file < paths.size(); ++file) {
    const Flags flags = listed[file].value_or(Flags{.target = Target::Host});
    const auto refuse = [&](const std::string& what, const std::string& why, const std::string& hint) {
      return Refusal{{.file = file}, {name + " compiles this file with '" + what + "', " + why, hint}};
    };
    if (!flags.refused.empty()) {
      const std::string& flag = flags.refused.front();
      if (flag.starts_with('@'))
        throw refuse(flag, "which cannot be read", "build the project, so that the file is written");
      throw refuse(flag, "which changes C's arithmetic, so that a proof would not hold",
                   "build this file without that flag");
    }
    const std::optional<Target> target = project.target ? project.target : flags.target;
    if (!target) {
      throw refuse(flags.machine, "whose sizes of types are not known",
                   "if they are those of the host, a 32-bit ARM or an AVR, say which with --target");
    }
    if (!commands.empty() && *target != commands.front().target)
      throw refuse(flags.machine, "for another target than " + paths.front(), "choose one with --target");
    commands.push_back(command_for(project, paths[file], *target, flags));
  }
  if (std::ranges::any_of(listed, [](const auto& flags) { return flags && flags->fuses_freely; })) {
    reading.diagnostics.push_back(
        {.severity = Severity::Warning,
         .message =
             name +
             " lets the compiler fuse a multiply-add across statements, which the proof does not cover",
         .hint = "build with -ffp-contract=off, or with GCC's -std=c11",
         .code = "fused-statements"});
  }
  reading.target = commands.front().target;
  reading.flags = shared_flags(listed).value_or(Flags()).arguments;
  llvm::erase_value(reading.flags, "-Xclang");
  return commands;
}

}  // namespace ellcone::c::reader
