// The program's files, and the way from Clang's locations to places in them. Clang reads the bytes as they
// are, as the user's compiler does, while a report shows UTF-8 and counts columns in characters.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>

#include <map>

#include "c_tree/tree.hpp"

namespace ellcone::c::reader {

class Sources {
 public:
  explicit Sources(std::vector<SourceFile>& files) : files_(files) {}

  /// Adds a file that the user named, and gives its place. Throws a Refusal if it cannot be read.
  std::size_t open(const std::string& path);

  /// Adds, without their text, the user's headers that nothing points into. No origin may be asked for after
  /// it.
  void list_headers(const clang::SourceManager& manager);

  /// Of one token. `#line` is ignored, since a report quotes the file that was read.
  Origin origin(const clang::SourceManager& manager, clang::SourceLocation location);
  Origin origin(const clang::ASTContext& context, clang::SourceLocation position, clang::SourceRange text);
  /// Of its name.
  Origin origin(const clang::Decl& declaration);

  /// As "filter.c:12", for a message.
  std::string place(const Origin& origin) const;
  Diagnostic diagnostic(Severity severity, const Origin& origin, const Obstacle& text) const;

 private:
  /// Offsets in a file's bytes.
  struct Layout {
    std::vector<unsigned> line_starts;
    std::vector<unsigned> continuations;  ///< The bytes of UTF-8 that start no character.
  };

  std::size_t add(std::string path, llvm::StringRef bytes);
  std::size_t index_of(const clang::SourceManager& manager, const clang::FileEntry& entry,
                       clang::FileID file);
  Position position(std::size_t file, unsigned offset) const;

  std::vector<SourceFile>& files_;
  std::vector<Layout> layouts_;
  std::map<llvm::sys::fs::UniqueID, std::size_t> indices_;
};

/// How a report names a file that was not named by the user: from the working folder, if it is under that.
std::string shown_path(llvm::StringRef path);

}  // namespace ellcone::c::reader
