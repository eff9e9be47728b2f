// Where results go. "-" is standard output.
#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>

#include "cli/arguments.hpp"

namespace ellcone::cli {

/// A regular file is replaced whole or not at all; a device or a pipe is written to. A reader that has gone
/// is no error. Throws std::runtime_error.
void write_output(const std::string& path, std::string_view bytes);
/// The same, but standard output gets the bytes as they come. False if `write` was cut short because its
/// reader had gone.
bool stream_output(const std::string& path, const std::function<void(std::ostream&)>& write);
void write_to_stderr(std::string_view text);

/// Throws std::runtime_error if writing `output` would destroy `input`.
void refuse_to_overwrite(const std::string& output, const std::string& input);
/// The same for the files of a C program. Their list stops at the first error, so an existing header is
/// always refused, and so is an existing .c file unless the output is itself C.
void refuse_to_overwrite_project(const std::string& output, const Project& project, const FileReport& file,
                                 bool writes_c = false);

/// Whether `descriptor` is a terminal that understands escape sequences.
bool is_terminal(int descriptor);
bool use_colour(ColourMode mode, int descriptor);

}  // namespace ellcone::cli
