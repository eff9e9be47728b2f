// A scratch project for the reader's tests.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "c_reader/print.hpp"
#include "c_reader/reader.hpp"

namespace ellcone::c {

/// Each test works in a folder of its own.
class Reader : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = std::filesystem::temp_directory_path() / "ellcone-reader-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    std::filesystem::current_path(folder_ = pattern);
  }
  void TearDown() override {
    std::filesystem::current_path(home_);
    std::filesystem::remove_all(folder_);
  }

  static void write(const std::filesystem::path& path, const std::string& text) {
    if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << text;
  }

  /// Reads `text` as the project's file, and gives the diagnostics, one to a line.
  std::string read_text(const std::string& text) {
    write(project_.file, text);
    reading_ = read(project_);
    std::string lines;
    for (const Diagnostic& each : reading_.diagnostics) {
      lines += each.file + ":" + std::to_string(each.position.line) + ":" +
               std::to_string(each.position.column) + ": " + each.message + "\n";
    }
    return lines;
  }

  /// The statements of `main`, one to a line, or else the diagnostics.
  std::string main_of(const std::string& text) {
    const std::string diagnostics = read_text(text);
    return reading_.program.main == nullptr ? diagnostics : print_all(body(), "\n");
  }

  const std::vector<Stmt>& body() const { return reading_.program.main->body->body; }

  struct Case {
    const char* statement;
    const char* tree;
  };
  /// Reads all the statements in one `main`, since starting Clang is what takes the time.
  void expect_trees(const std::string& prelude, std::initializer_list<Case> cases) {
    std::string text = prelude + "\nint main(void) {\n";
    for (const Case& each : cases) text += each.statement + std::string("\n");
    ASSERT_EQ(read_text(text + "}\n"), "");
    ASSERT_EQ(body().size(), cases.size());
    std::size_t i = 0;
    for (const Case& each : cases) EXPECT_EQ(print(body()[i++]), each.tree) << each.statement;
  }

  Project project_{.file = "a.c"};
  Reading reading_;

 private:
  std::filesystem::path home_ = std::filesystem::current_path();
  std::filesystem::path folder_;
};

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

}  // namespace ellcone::c
