#include "html/panels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "html/drawing.hpp"
#include "html/escape.hpp"
#include "report/advice.hpp"
#include "report/words.hpp"

namespace ellcone::html {
namespace {

/// A longer list starts folded.
constexpr std::size_t most_open_items = 12;

std::string code(const std::string& text) {
  return "<code>" + escape(text) + "</code>";
}

std::string titled_list(std::string_view title, const std::vector<std::string>& items, bool folded = false) {
  if (items.empty()) return "";
  const bool open = !folded && items.size() <= most_open_items;
  std::string html = fmt::format("<details{}><summary>{}{}</summary><ul>\n", open ? " open" : "", title,
                                 open ? "" : fmt::format(" ({})", items.size()));
  for (const std::string& item : items) html += "<li>" + item + "</li>\n";
  return html + "</ul></details>\n";
}

/// The page shows one loop at a time, so a list never refers to another for a reason.
std::vector<std::string> range_items(const std::vector<report::RangeRow>& rows) {
  report::Advice advice;
  std::vector<std::string> items;
  for (const report::RangeRow& row : rows) {
    const report::RangeLine line = advice.range(row, 0);
    std::string& item = items.emplace_back(code(line.range) + escape(line.aside));
    for (const std::string& note : line.notes) item += "<br>" + escape(note);
  }
  return items;
}

std::string ranges(const std::vector<VariableBound>& bounds, bool verbose) {
  const report::Ranges all = report::ranges_of(bounds, verbose);
  return titled_list("Ranges", range_items(all.rows)) +
         titled_list("Unchanged", range_items(all.unchanged), true);
}

std::string cone_item(const ConeReport& cone) {
  std::string matrix;
  for (const std::string& row : cone.matrix_rows) matrix += escape(row) + "\n";
  if (!matrix.empty()) matrix = "<details><summary>The matrix Q</summary><pre>" + matrix + "</pre></details>";
  return code(cone.formula) + matrix;
}

std::string modes(const LoopReport& loop, bool verbose) {
  std::vector<std::string> items;
  for (const ModeReport& mode : loop.modes) {
    std::string& item = items.emplace_back(code(report::mode_line(mode, verbose)));
    for (const ConeReport& cone : mode.cones) item += "<br>" + cone_item(cone);
  }
  return titled_list("Modes", items);
}

std::string invariant(const LoopReport& loop) {
  std::vector<std::string> items;
  for (const ConeReport& cone : loop.cones) items.push_back(cone_item(cone));
  for (const std::string& relation : loop.relations) items.push_back(code(relation));
  return titled_list("Invariant", items);
}

std::string why_no_cone(const LoopReport& loop) {
  if (!loop.reachable) return "No run reaches this loop.";
  if (loop.unrolled)
    return "This loop is short enough to be unrolled: its iterations are composed exactly, with no cone.";
  if (!loop.cones.empty() || !loop.modes.empty()) return "";
  const auto explained =
      std::ranges::find_if(loop.bounds, [](const auto& bound) { return !bound.reason.empty(); });
  if (explained == loop.bounds.end()) return "This loop's invariant has no cone, only ranges.";
  return fmt::format("No cone holds <code>{}</code>: {}.", escape(explained->name),
                     escape(explained->reason));
}

std::string notice(const std::string& html) {
  return html.empty() ? "" : R"(<p class="notice">)" + html + "</p>\n";
}

std::string loop_panel(const FileReport& file, std::size_t index, bool verbose) {
  const LoopReport& loop = file.loops[index];
  return fmt::format(
      "<section class=\"loop\">\n<h2>Loop {}, {} <code>{}</code></h2>\n"
      "{}<script type=\"application/json\">{}</script>\n{}{}{}</section>\n",
      index + 1, escape(report::loop_place(file, index)), escape(loop.text), notice(why_no_cone(loop)),
      escape_json(drawing(file, index)), invariant(loop), ranges(loop.bounds, verbose), modes(loop, verbose));
}

std::string exit_panel(const ExitReport& exit, bool verbose) {
  return fmt::format("<section class=\"exit\">\n<h2>At the end of the program</h2>\n{}</section>\n",
                     exit.reachable ? ranges(exit.bounds, verbose) : "<p>No run gets there.</p>\n");
}

}  // namespace

std::string panels(const FileReport& file, bool verbose) {
  if (file.status == Status::BadInput)
    return notice("This file was not analysed, because of the errors shown.");
  if (file.status == Status::Fault) return notice("The analyzer failed on this file, so nothing is proved.");
  std::string html =
      notice(file.loops.empty() ? "This program has no loops, so there is no cone to draw." : "");
  for (std::size_t i = 0; i < file.loops.size(); ++i) html += loop_panel(file, i, verbose);
  return html + exit_panel(file.exit, verbose);
}

}  // namespace ellcone::html
