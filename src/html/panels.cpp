#include "html/panels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "html/drawing.hpp"
#include "html/escape.hpp"
#include "html/words.hpp"

namespace ellcone::html {
namespace {

/// A list or table with more rows starts folded.
constexpr std::size_t most_open_rows = 12;

std::string section(std::string_view title, std::size_t rows, const std::string& body) {
  if (rows == 0) return "";
  const bool open = rows <= most_open_rows;
  return fmt::format("<details{}><summary>{}{}</summary>\n{}</details>\n", open ? " open" : "", title,
                     open ? "" : fmt::format(" ({})", rows), body);
}

std::string proved_range(const VariableBound& bound) {
  if (!bound.low && !bound.high) return "no bound";
  return fmt::format("{}, {}", bound.low ? "[" + number(*bound.low) : "(−∞",
                     bound.high ? number(*bound.high) + "]" : "∞)");
}

std::string reached_range(const VariableBound& bound) {
  if (bound.reached_low && bound.reached_high) {
    return number(*bound.reached_low) + " to " + number(*bound.reached_high);
  }
  if (bound.reached_low) return "down to " + number(*bound.reached_low);
  return bound.reached_high ? "up to " + number(*bound.reached_high) : "";
}

std::string remark(const VariableBound& bound) {
  if (bound.low_formula.empty() && bound.high_formula.empty()) return escape(bound.reason);
  const std::string low = bound.low_formula.empty() ? "" : bound.low_formula + " <= ";
  const std::string high = bound.high_formula.empty() ? "" : " <= " + bound.high_formula;
  return "<code>" + escape(low + bound.name + high) + "</code>";
}

std::string ranges(const std::vector<VariableBound>& bounds) {
  std::string rows;
  for (const VariableBound& bound : bounds) {
    rows += fmt::format("<tr><th scope=\"row\"><code>{}</code></th><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                        escape(bound.name), proved_range(bound), reached_range(bound), remark(bound));
  }
  return section(
      "Ranges", bounds.size(),
      "<table><thead><tr><th>Variable</th><th>Proved</th><th>Reached by a run</th><th>Remark</th></tr>"
      "</thead><tbody>\n" +
          rows + "</tbody></table>");
}

std::string invariant(const LoopReport& loop) {
  std::string items;
  for (const ConeReport& cone : loop.cones) {
    std::string matrix;
    for (const std::string& row : cone.matrix_rows) matrix += escape(row) + "\n";
    if (!matrix.empty())
      matrix = "<details><summary>The matrix Q</summary><pre>" + matrix + "</pre></details>";
    items += fmt::format("<li><code>{}</code>{}</li>\n", escape(cone.formula), matrix);
  }
  for (const std::string& relation : loop.relations)
    items += "<li><code>" + escape(relation) + "</code></li>\n";
  return section("Invariant", loop.cones.size() + loop.relations.size(), "<ul>\n" + items + "</ul>");
}

std::string why_no_cone(const LoopReport& loop) {
  if (!loop.reachable) return "No run reaches this loop.";
  if (loop.unrolled)
    return "This loop is short enough to be unrolled: its turns are composed exactly, with no cone.";
  if (!loop.cones.empty()) return "";
  const auto explained =
      std::ranges::find_if(loop.bounds, [](const auto& bound) { return !bound.reason.empty(); });
  if (explained == loop.bounds.end()) return "This loop's invariant has no cone.";
  return fmt::format("No cone holds <code>{}</code>: {}.", escape(explained->name),
                     escape(explained->reason));
}

std::string notice(const std::string& html) {
  return html.empty() ? "" : R"(<p class="notice">)" + html + "</p>\n";
}

std::string loop_panel(const FileReport& file, std::size_t index) {
  const LoopReport& loop = file.loops[index];
  return fmt::format(
      "<section class=\"loop\">\n<h2>Loop {}, line {} <code>{}</code></h2>\n"
      "{}<script type=\"application/json\">{}</script>\n{}{}</section>\n",
      index + 1, loop.position.line, escape(loop.text), notice(why_no_cone(loop)),
      escape_json(drawing(file, index)), invariant(loop), ranges(loop.bounds));
}

std::string exit_panel(const ExitReport& exit) {
  return fmt::format("<section class=\"exit\">\n<h2>At the end of the program</h2>\n{}</section>\n",
                     exit.reachable ? ranges(exit.bounds) : "<p>No run gets there.</p>\n");
}

}  // namespace

std::string panels(const FileReport& file) {
  if (file.status == Status::BadInput)
    return notice("This file was not analysed, because of the errors shown.");
  if (file.status == Status::Fault) return notice("The analyzer failed on this file, so nothing is proved.");
  std::string html =
      notice(file.loops.empty() ? "This program has no loops, so there is no cone to draw." : "");
  for (std::size_t i = 0; i < file.loops.size(); ++i) html += loop_panel(file, i);
  return html + exit_panel(file.exit);
}

}  // namespace ellcone::html
