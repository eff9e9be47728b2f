// SARIF 2.1.0, for code-scanning services. What is proved is no result.
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>

#include "json/writer.hpp"
#include "report/document.hpp"
#include "report/escape.hpp"
#include "report/names.hpp"
#include "report/sarif_rules.hpp"
#include "report/words.hpp"

namespace ellcone::report {
namespace {

/// The rules of one report: those that are always there, then one for each kind of warning that it holds.
class Rules {
 public:
  Rules() {
    for (std::size_t kind = 0; kind < names(CheckKind{}).size(); ++kind) {
      rules_.push_back(check_rule(static_cast<CheckKind>(kind)));
    }
    rules_.push_back(bound_rule());
    rules_.push_back(diagnostic_rule(""));
  }

  /// Adds the rule if it is new.
  std::size_t index_of(const SarifRule& rule) {
    const auto index =
        static_cast<std::size_t>(std::ranges::find(rules_, rule.id, &SarifRule::id) - rules_.begin());
    if (index == rules_.size()) rules_.push_back(rule);
    return index;
  }

  const std::vector<SarifRule>& all() const { return rules_; }

 private:
  std::vector<SarifRule> rules_;
};

struct Result {
  std::size_t rule = 0;
  Severity level = Severity::Error;
  std::string message;
  std::string uri;
  Position position;
  Position end;
  std::string identity;  ///< What stays the same when lines move.
  std::string_view baseline_state;
};

std::string relative_uri(std::filesystem::path path) {
  std::error_code error;
  const std::filesystem::path here = std::filesystem::current_path(error);
  if (path.is_absolute() && !error) path = path.lexically_proximate(here);
  std::string uri;
  for (const char c : path.lexically_normal().string()) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(byte) != 0 || std::string_view("-._~/").find(c) != std::string_view::npos;
    uri += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

/// FNV-1a, since std::hash may differ from one library to the next.
std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return hash;
}

std::string with_hint(const std::string& message, const std::string& hint) {
  return hint.empty() ? message : message + " (" + hint + ")";
}

std::vector<Result> collect_results(const Document& document, Rules& rules) {
  std::vector<Result> results;
  std::map<std::string, std::size_t> seen;
  const auto identity = [&](const std::string& uri, std::string_view kind, const std::string& text) {
    const std::string key = fmt::format("{} {} {}", uri, kind, text);
    return fmt::format("{} {}", key, seen[key]++);
  };
  for (const FileReport& file : document.files) {
    for (const Diagnostic& note : file.diagnostics) {
      const std::string uri = relative_uri(path_of(file, note.file));
      results.push_back({rules.index_of(diagnostic_rule(note.code)), note.severity,
                         with_hint(note.message, note.hint), uri, note.position, Position{},
                         identity(uri, "diagnostic", note.message)});
    }
    for (const CheckReport& check : file.checks) {
      const std::string uri = relative_uri(path_of(file, check.file));
      // Settled checks are counted too, so that proving one does not rename its twins.
      const std::string name = identity(uri, name_of(check.kind), check.text);
      if (is_settled(check.verdict)) continue;
      const std::string_view state = is_failure(document, check) ? "new" : "unchanged";
      results.push_back({rules.index_of(check_rule(check.kind)),
                         check.verdict == Verdict::Violated ? Severity::Error : Severity::Warning,
                         with_hint(finding(check), check.hint), uri, check.position, check.end, name,
                         document.changes ? state : ""});
    }
  }
  if (!document.changes) return results;
  for (const Change& change : *document.changes) {
    if (change.kind != Change::Kind::Regression || change.check != nullptr) continue;
    const std::string uri = relative_uri(change.file.empty() ? change.path : change.file);
    results.push_back({rules.index_of(bound_rule()), Severity::Error, change.message, uri, change.position,
                       Position{}, identity(uri, "bound", change.subject), "new"});
  }
  return results;
}

/// SARIF reads "[a](0)" in a message as a link.
void write_message(json::Writer& json, std::string_view key, std::string_view text) {
  std::string plain = printable(text);
  for (std::size_t at = 0; (at = plain.find("](", at)) != std::string::npos;) plain.insert(++at, " ");
  json.key(key).object([&] { json.field("text", plain); }, json::Writer::Layout::Inline);
}

void write_tool(json::Writer& json, const Rules& rules) {
  json.key("driver").object([&] {
    json.field("name", "ellcone");
    json.field("semanticVersion", ELLCONE_VERSION);
    json.key("rules").array(rules.all(), [&](const SarifRule& rule) {
      json.object([&] {
        json.field("id", rule.id);
        write_message(json, "shortDescription", rule.summary);
        write_message(json, "fullDescription", rule.description);
        write_message(json, "help", rule.help);
      });
    });
  });
}

void write_location(json::Writer& json, const Result& result) {
  json.key("artifactLocation").object([&] {
    json.field("uri", result.uri);
    json.field("uriBaseId", "%SRCROOT%");
  });
  // GitHub requires both ends, so a result that has only a position covers one character.
  const Position start{std::max(result.position.line, 1), std::max(result.position.column, 1)};
  const Position end = result.end.line > 0 ? result.end : Position{start.line, start.column + 1};
  json.key("region").object([&] {
    json.field("startLine", start.line);
    json.field("startColumn", start.column);
    json.field("endLine", end.line);
    json.field("endColumn", end.column);
  });
}

void write_result(json::Writer& json, const Result& result, const Rules& rules) {
  json.field("ruleId", rules.all().at(result.rule).id);
  json.field("ruleIndex", result.rule);
  json.field("level", name_of(result.level));
  write_message(json, "message", result.message);
  json.key("locations").list([&] {
    json.object([&] { json.key("physicalLocation").object([&] { write_location(json, result); }); });
  });
  json.key("partialFingerprints").object([&] {
    json.field("ellcone/v1", fmt::format("{:016x}", stable_hash(result.identity)));
  });
  json.field_unless_empty("baselineState", result.baseline_state);
}

void write_invocation(json::Writer& json, const Document& document) {
  // GitHub discards every result of an unsuccessful run, so a file that was not analysed is only a result.
  json.field("executionSuccessful", document.errors.empty());
  json.key("toolConfigurationNotifications").array(document.errors, [&](const Diagnostic& error) {
    json.object([&] {
      json.field("level", "error");
      write_message(json, "message", error.message);
    });
  });
}

void write_run(json::Writer& json, const Document& document) {
  Rules rules;
  const std::vector<Result> results = collect_results(document, rules);
  json.key("tool").object([&] { write_tool(json, rules); });
  json.key("invocations").list([&] { json.object([&] { write_invocation(json, document); }); });
  json.field("columnKind", "unicodeCodePoints");
  json.key("results").array(
      results, [&](const Result& result) { json.object([&] { write_result(json, result, rules); }); });
}

}  // namespace

std::string to_sarif(const Document& document) {
  json::Writer json;
  json.object([&] {
    json.field("$schema",
               "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json");
    json.field("version", "2.1.0");
    json.key("runs").list([&] { json.object([&] { write_run(json, document); }); });
  });
  return json.finish();
}

}  // namespace ellcone::report
