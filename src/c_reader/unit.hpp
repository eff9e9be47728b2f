// One source file, parsed and checked by Clang.
#pragma once

#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>

#include "c_reader/annotations.hpp"
#include "c_reader/commands.hpp"
#include "c_reader/hazards.hpp"
#include "c_reader/sources.hpp"

namespace ellcone::c::reader {

using FileSystem = llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>;

/// The real files and the built-in headers. A program's units share one, so that a header is one file to
/// them.
FileSystem file_system();

class Unit {
 public:
  /// Adds Clang's errors to `diagnostics`, with their notes. If there are any, the unit is of no use.
  Unit(const Command& command, const FileSystem& files, Sources& sources,
       std::vector<Diagnostic>& diagnostics);
  Unit(const Unit&) = delete;
  Unit& operator=(const Unit&) = delete;
  ~Unit();

  const clang::ASTContext& context() const { return compiler_.getASTContext(); }
  const Command& command() const { return command_; }
  const Annotations& annotations() const { return annotations_; }

 private:
  void watch(const clang::Token& token);

  Command command_;
  Annotations annotations_;
  Hazards hazards_;
  clang::CompilerInstance compiler_;
  clang::SyntaxOnlyAction action_;
  bool is_open_ = false;
  std::size_t expression_tokens_ = 0;
};

}  // namespace ellcone::c::reader
