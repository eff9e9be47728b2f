#include "c_reader/sources.hpp"

#include <clang/Lex/Lexer.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <algorithm>

#include "c_reader/headers.hpp"
#include "c_reader/reader.hpp"

namespace ellcone::c::reader {
namespace {

constexpr std::uint64_t most_file_bytes = std::uint64_t{64} << 20U;

/// The last token in a file that `location` stands for: for a macro's body, the end of the macro's use.
clang::SourceLocation last_in_file(const clang::SourceManager& manager, clang::SourceLocation location) {
  while (location.isMacroID()) {
    location = manager.isMacroArgExpansion(location) ? manager.getImmediateSpellingLoc(location)
                                                     : manager.getImmediateExpansionRange(location).getEnd();
  }
  return location;
}

}  // namespace

std::string shown_path(llvm::StringRef path) {
  for (const llvm::StringRef folder : {common_headers, library_headers}) {
    if (path.consume_front(folder)) return "<" + path.drop_front().str() + ">";
  }
  llvm::SmallString<256> plain(path);
  llvm::sys::path::remove_dots(plain, true);
  // After a symbolic link, `..` does not undo the step before it.
  if (!llvm::sys::fs::equivalent(plain, path)) plain = path;
  llvm::SmallString<256> here;
  llvm::StringRef shown = plain;
  if (!llvm::sys::fs::current_path(here)) shown.consume_front((here + "/").str());
  return shown.str();
}

std::size_t Sources::open(const std::string& path) {
  const auto refuse = [&](const std::string& why) {
    return Refusal{{.file = add(path, "")}, {"cannot read this file: " + why, ""}};
  };
  llvm::sys::fs::file_status status;
  if (const std::error_code error = llvm::sys::fs::status(path, status)) throw refuse(error.message());
  if (!llvm::sys::fs::is_regular_file(status)) throw refuse("it is not a regular file");
  if (status.getSize() > most_file_bytes) throw refuse("it is larger than 64 MiB");
  const auto bytes = llvm::MemoryBuffer::getFile(path);
  if (!bytes) throw refuse(bytes.getError().message());
  if ((*bytes)->getBuffer().take_front(256).contains('\0')) {
    throw Refusal{{.file = add(path, "")},
                  {"this file is binary, or text in UTF-16, which a C compiler does not read",
                   "save it as plain text in UTF-8"}};
  }
  return indices_[status.getUniqueID()] = add(path, (*bytes)->getBuffer());
}

std::size_t Sources::add(std::string path, llvm::StringRef bytes) {
  std::string text;
  unsigned at = bytes.startswith("\xEF\xBB\xBF") ? 3 : 0;
  Layout layout{.line_starts = {at}};
  while (at < bytes.size()) {
    const unsigned char byte = bytes[at];
    if (byte == '\r' || byte == '\n') {
      at += bytes.substr(at, 2) == "\r\n" ? 2 : 1;
      text += '\n';
      layout.line_starts.push_back(at);
    } else if (byte < 0x80) {
      text += bytes[at++];
    } else if (llvm::isLegalUTF8Sequence(bytes.bytes_begin() + at, bytes.bytes_end()) != 0) {
      const unsigned end = at + llvm::getNumBytesForUTF8(byte);
      text += bytes.slice(at, end);
      while (++at < end) layout.continuations.push_back(at);
    } else {  // Latin-1
      text += static_cast<char>(0xC0U | (byte >> 6U));
      text += static_cast<char>(0x80U | (byte & 0x3FU));
      ++at;
    }
  }
  files_.push_back({std::move(path), std::move(text)});
  layouts_.push_back(std::move(layout));
  return files_.size() - 1;
}

std::size_t Sources::index_of(const clang::SourceManager& manager, const clang::FileEntry& entry,
                              clang::FileID file) {
  const auto [known, is_new] = indices_.try_emplace(entry.getUniqueID());
  if (is_new) known->second = add(shown_path(entry.getName()), manager.getBufferData(file));
  return known->second;
}

void Sources::list_headers(const clang::SourceManager& manager) {
  for (unsigned i = 0; i < manager.local_sloc_entry_size(); ++i) {
    const clang::SrcMgr::SLocEntry& entry = manager.getLocalSLocEntry(i);
    if (!entry.isFile() || clang::SrcMgr::isSystem(entry.getFile().getFileCharacteristic())) continue;
    const clang::FileEntry* file = entry.getFile().getContentCache().OrigEntry;
    if (file != nullptr && indices_.try_emplace(file->getUniqueID(), files_.size()).second)
      add(shown_path(file->getName()), "");
  }
}

Position Sources::position(std::size_t file, unsigned offset) const {
  const auto& [starts, continuations] = layouts_[file];
  offset = std::max(offset, starts.front());
  const auto next_line = std::ranges::upper_bound(starts, offset);
  const unsigned start = next_line[-1];
  const auto skipped =
      std::ranges::lower_bound(continuations, offset) - std::ranges::lower_bound(continuations, start);
  return {static_cast<int>(next_line - starts.begin()), static_cast<int>(offset - start - skipped + 1)};
}

Origin Sources::origin(const clang::SourceManager& manager, clang::SourceLocation location) {
  const auto [file, offset] = manager.getDecomposedLoc(manager.getFileLoc(location));
  const clang::FileEntry* entry = manager.getFileEntryForID(file);
  if (entry == nullptr) return {};  // It comes from a flag, or from Clang itself.
  const std::size_t index = index_of(manager, *entry, file);
  const Position at = position(index, offset);
  return {index, at, at, at};
}

Origin Sources::origin(const clang::ASTContext& context, clang::SourceLocation position,
                       clang::SourceRange text) {
  const clang::SourceManager& manager = context.getSourceManager();
  Origin result = origin(manager, position);
  if (result.position.line == 0) return result;

  const auto [file, offset] = manager.getDecomposedLoc(manager.getFileLoc(position));
  unsigned begin = offset;
  unsigned end = offset;
  const auto cover = [&, file = file](clang::SourceLocation location) {
    const auto [other_file, other_offset] = manager.getDecomposedLoc(location);
    if (other_file != file) return;
    begin = std::min(begin, other_offset);
    end = std::max(end, other_offset);
  };
  const auto cover_token = [&](clang::SourceLocation token) {
    cover(manager.getFileLoc(token));
    cover(clang::Lexer::getLocForEndOfToken(last_in_file(manager, token), 0, manager, context.getLangOpts()));
  };
  cover_token(position);
  const clang::CharSourceRange written = clang::Lexer::makeFileCharRange(
      clang::CharSourceRange::getTokenRange(text), manager, context.getLangOpts());
  if (written.isValid()) {
    cover(written.getBegin());
    cover(written.getEnd());
  } else if (text.isValid()) {
    cover_token(text.getBegin());
    cover_token(text.getEnd());
  }
  result.begin = this->position(result.file, begin);
  result.end = this->position(result.file, end);
  return result;
}

Origin Sources::origin(const clang::Decl& declaration) {
  return origin(declaration.getASTContext(), declaration.getLocation(), declaration.getLocation());
}

std::string Sources::place(const Origin& origin) const {
  return files_[origin.file].path + ":" + std::to_string(origin.position.line);
}

Diagnostic Sources::diagnostic(Severity severity, const Origin& origin, const Obstacle& text) const {
  Diagnostic result = to_diagnostic({origin, text}, files_);
  result.severity = severity;
  return result;
}

}  // namespace ellcone::c::reader
