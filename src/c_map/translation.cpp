#include "c_map/translation.hpp"

#include <nlohmann/json.hpp>
#include <stdexcept>

namespace ellcone {

// The library finds these converters in the namespace of each type. Enumerations pass as their numbers.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Position, line, column)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Diagnostic, severity, position, message, hint, code, file)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SourceFile, path, text)

namespace c {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Origin, file, position, begin, end)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CheckOrigin, translated, kind, origin)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InputOrigin, kind, function, is_floating, bits, is_signed, origin)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NameOrigin, translated, name, dimensions, function)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(External, name, bytes)

namespace {

using Json = nlohmann::json;

Json write_line(const LineOrigin& line) {
  Json json = {{"line", line.line}, {"origin", line.origin}, {"checks", line.checks}};
  if (line.input) json["input"] = *line.input;
  return json;
}

LineOrigin read_line(const Json& json) {
  LineOrigin line{json.at("line").get<int>(), json.at("origin").get<Origin>(),
                  json.at("checks").get<std::vector<CheckOrigin>>()};
  if (json.contains("input")) line.input = json.at("input").get<InputOrigin>();
  return line;
}

void require_of_map(bool holds, const char* otherwise) {
  if (!holds) throw std::runtime_error(otherwise);
}

template <typename Enum>
void require_up_to(Enum value, Enum last) {
  require_of_map(static_cast<unsigned>(value) <= static_cast<unsigned>(last), "a kind is unknown");
}

/// What the readers of a translation use as an index.
void validate(const Translation& translation) {
  const auto require_file = [&](const Origin& origin) {
    require_of_map(origin.file < translation.files.size(), "an origin is in no file");
  };
  for (const LineOrigin& line : translation.lines) {
    require_file(line.origin);
    for (const CheckOrigin& check : line.checks) {
      require_file(check.origin);
      require_up_to(check.translated, CheckKind::Finite);
      require_up_to(check.kind, CheckKind::Finite);
    }
    if (!line.input) continue;
    require_file(line.input->origin);
    require_up_to(line.input->kind, InputOrigin::Kind::Unknown);
  }
  for (const NameOrigin& name : translation.names) {
    for (const std::size_t size : name.dimensions) require_of_map(size > 0, "an array is empty");
  }
  for (const Diagnostic& diagnostic : translation.diagnostics)
    require_up_to(diagnostic.severity, Severity::Note);
}

}  // namespace

std::string to_json(const Translation& translation) {
  Json lines = Json::array();
  for (const LineOrigin& line : translation.lines) lines.push_back(write_line(line));
  const Json json = {{"program", translation.program},
                     {"files", translation.files},
                     {"lines", std::move(lines)},
                     {"names", translation.names},
                     {"diagnostics", translation.diagnostics},
                     {"externals", translation.externals},
                     {"uses_devices", translation.uses_devices},
                     {"flags", translation.flags},
                     {"target", translation.target}};
  // A comment in Latin-1 is no reason to refuse a program.
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Translation translation_from_json(const std::string& text) {
  try {
    const Json json = Json::parse(text);
    Translation translation{.program = json.at("program").get<std::string>(),
                            .files = json.at("files").get<std::vector<SourceFile>>(),
                            .names = json.at("names").get<std::vector<NameOrigin>>(),
                            .diagnostics = json.at("diagnostics").get<std::vector<Diagnostic>>(),
                            .externals = json.at("externals").get<std::vector<External>>(),
                            .uses_devices = json.at("uses_devices").get<bool>(),
                            .flags = json.at("flags").get<std::vector<std::string>>(),
                            .target = json.at("target").get<std::string>()};
    for (const Json& line : json.at("lines").get_ref<const Json::array_t&>())
      translation.lines.push_back(read_line(line));
    validate(translation);
    return translation;
  } catch (const Json::exception& error) {
    throw std::runtime_error(std::string(error.what()).substr(0, 200));
  }
}

}  // namespace c
}  // namespace ellcone
