// The headers that are built into the importer, and that Clang sees as files.
#pragma once

#include <span>
#include <string_view>

namespace ellcone::c::reader {

/// The folder of <ellcone.h>, <assert.h> and <__fc_builtin.h>, which every target has.
constexpr const char* common_headers = "/<ellcone>/common";
/// The folder of a small C library, for the targets other than the host.
constexpr const char* library_headers = "/<ellcone>/library";

struct Header {
  const char* folder = nullptr;
  const char* name = nullptr;
  std::string_view text;
};

/// embed.cmake writes its definition.
std::span<const Header> built_in_headers();

}  // namespace ellcone::c::reader
