#include "report/read.hpp"

#include <nlohmann/json.hpp>
#include <stdexcept>

#include "report/decimal.hpp"
#include "report/names.hpp"

namespace ellcone::report {
namespace {

using Json = nlohmann::json;

template <typename Enum>
Enum read_name(const Json& json, const std::string& key) {
  const auto word = json.at(key).get<std::string>();
  if (const std::optional<Enum> value = from_name<Enum>(word)) return *value;
  throw std::runtime_error("'" + word + "' is no " + key);
}

const Json::array_t& elements(const Json& json, const char* key) {
  return json.at(key).get_ref<const Json::array_t&>();
}

Position read_position(const Json& json) {
  return {json.at("line").get<int>(), json.at("column").get<int>()};
}

std::optional<double> read_end(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

/// Such as "-12" or "1.5e-400"; empty if there is none.
std::string read_decimal(const Json& ends, const char* key) {
  std::string text = ends.value(key, "");
  if (!text.empty() && !is_decimal(text))
    throw std::runtime_error("'" + text.substr(0, 40) + "' is no decimal");
  return text;
}

std::vector<VariableBound> read_bounds(const Json& json) {
  std::vector<VariableBound> bounds;
  const Json& growth = json.at("growth");
  const Json decimals = json.value("decimals", Json::object());
  for (const auto& [name, ends] : json.at("bounds").get_ref<const Json::object_t&>()) {
    VariableBound& bound =
        bounds.emplace_back(VariableBound{name, read_end(ends.at(0)), read_end(ends.at(1))});
    if (const auto formulas = growth.find(name); formulas != growth.end()) {
      bound.low_formula = formulas->value("low", "");
      bound.high_formula = formulas->value("high", "");
    }
    if (const auto texts = decimals.find(name); texts != decimals.end())
      bound.decimals = {read_decimal(*texts, "low"), read_decimal(*texts, "high")};
  }
  return bounds;
}

SiteChoices read_site(const Json& json) {
  SiteChoices site{read_position(json), json.at("values").get<std::vector<std::string>>()};
  site.file = json.value("file", "");
  if (!json.contains("repeats")) return site;
  for (const Json& repeat : elements(json, "repeats")) {
    if (!repeat.at("times").is_number_unsigned()) throw std::runtime_error("'times' must be a count");
    site.repeats.push_back(
        {repeat.at("values").get<std::vector<std::string>>(), repeat.at("times").get<std::size_t>()});
  }
  return site;
}

CheckReport read_check(const Json& json) {
  CheckReport check{.kind = read_name<CheckKind>(json, "kind"),
                    .position = read_position(json),
                    .text = json.at("text").get<std::string>(),
                    .verdict = read_name<Verdict>(json, "verdict"),
                    .file = json.value("file", "")};
  if (const auto run = json.find("counterexample"); run != json.end()) {
    check.counterexample.emplace().turns = run->at("turns").get<std::size_t>();
    for (const Json& site : elements(*run, "choices"))
      check.counterexample->choices.push_back(read_site(site));
  }
  return check;
}

FileReport read_file(const Json& json) {
  FileReport file{.path = json.at("path").get<std::string>(),
                  .status = read_name<Status>(json, "status"),
                  .real_as = read_name<Arithmetic>(json, "real_as")};
  if (json.contains("method")) file.method = read_name<Method>(json, "method");
  for (const Json& entry : elements(json, "loops")) {
    LoopReport& loop = file.loops.emplace_back();
    loop.position = read_position(entry);
    loop.file = entry.value("file", "");
    loop.text = entry.at("text").get<std::string>();
    loop.reachable = entry.at("reachable").get<bool>();
    loop.bounds = read_bounds(entry);
  }
  file.exit.reachable = json.at("exit").at("reachable").get<bool>();
  file.exit.bounds = read_bounds(json.at("exit"));
  for (const Json& check : elements(json, "assertions")) file.checks.push_back(read_check(check));
  return file;
}

}  // namespace

std::vector<FileReport> read_json(std::string_view text) {
  try {
    const Json json = Json::parse(text);
    if (json.at("format").get<double>() != 1) throw std::runtime_error("only format 1 is known");
    std::vector<FileReport> files;
    for (const Json& file : elements(json, "files")) files.push_back(read_file(file));
    return files;
  } catch (const Json::exception& error) {
    // The library's messages begin with its own code in brackets.
    const std::string message = error.what();
    throw std::runtime_error(message.substr(message.find("] ") + 2, 200));
  }
}

}  // namespace ellcone::report
