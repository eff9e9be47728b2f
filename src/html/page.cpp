#include "html/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "html/assets.hpp"
#include "html/badge.hpp"
#include "html/escape.hpp"
#include "html/listing.hpp"
#include "html/panels.hpp"
#include "report/document.hpp"
#include "report/names.hpp"
#include "report/words.hpp"

namespace ellcone::html {
namespace {

/// The policy forbids every request, so the page behaves the same online and off.
constexpr std::string_view skeleton = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title} – ellcone</title>
<style>
{styles}</style>
</head>
<body>
{index}<main>
{files}</main>
<script>
"use strict";
{scripts}</script>
</body>
</html>
)";

std::string tally(const FileReport& file) {
  if (file.status != Status::Analysed) return badge(Severity::Error);
  std::string html;
  for (const Verdict verdict : {Verdict::Violated, Verdict::Unknown, Verdict::Proved, Verdict::Unreachable}) {
    const auto count = std::ranges::count(file.checks, verdict, &CheckReport::verdict);
    if (count > 0) html += badge(verdict, count) + " ";
  }
  if (html.empty()) html = "<span>no checks</span> ";
  const std::size_t warnings = report::count_warnings(file);
  return warnings == 0 ? html : html + badge(Severity::Warning, warnings);
}

std::string file_index(std::span<const FileReport> files) {
  if (files.size() < 2) return "";
  std::string links;
  for (std::size_t i = 0; i < files.size(); ++i) {
    links += fmt::format("<a href=\"#file-{}\">{} {}</a>\n", i + 1, escape(files[i].path), tally(files[i]));
  }
  return "<nav aria-label=\"Files\">\n" + links + "</nav>\n";
}

/// The page opens on the first loop that has a cone to show.
std::ptrdiff_t first_loop(const FileReport& file) {
  const auto loop =
      std::ranges::find_if(file.loops, [](const LoopReport& each) { return !each.cones.empty(); });
  return loop == file.loops.end() ? 0 : loop - file.loops.begin();
}

/// The arithmetic that the results hold for, and the method unless it is the default.
std::string setting(const FileReport& file) {
  if (file.status != Status::Analysed) return "";
  std::string arithmetic = "in " + escape(file.arithmetic);
  if (file.method == Method::Refined) return arithmetic;
  return fmt::format("{}, method: {}", arithmetic, report::name_of(file.method));
}

std::string article(const FileReport& file, std::size_t index, bool verbose) {
  return fmt::format(
      "<article id=\"file-{}\" data-first-loop=\"{}\">\n<header><h1>{}</h1> {} <span>{}</span></header>\n"
      "<div class=\"columns\">\n{}<div>\n{}</div>\n</div>\n</article>\n",
      index + 1, first_loop(file), escape(file.path), tally(file), setting(file), listing(file, verbose),
      panels(file, verbose));
}

}  // namespace

std::string render(std::span<const FileReport> files, bool verbose) {
  std::string articles;
  for (std::size_t i = 0; i < files.size(); ++i) articles += article(files[i], i, verbose);
  return fmt::format(
      skeleton,
      fmt::arg("title", files.size() == 1 ? escape(files[0].path) : report::counted(files.size(), "file")),
      fmt::arg("styles", styles()), fmt::arg("scripts", scripts()), fmt::arg("index", file_index(files)),
      fmt::arg("files", articles));
}

}  // namespace ellcone::html
