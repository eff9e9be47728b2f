#include "html/escape.hpp"

#include "report/escape.hpp"

namespace ellcone::html {
namespace {

std::string entity_or_itself(char byte) {
  if (byte == '&') return "&amp;";
  if (byte == '<') return "&lt;";
  if (byte == '>') return "&gt;";
  if (byte == '"') return "&quot;";
  if (byte == '\'') return "&#39;";
  return {byte};
}

}  // namespace

std::string escape(std::string_view text) {
  std::string result;
  while (true) {
    const std::size_t tab = text.find('\t');
    for (const char byte : report::printable(text.substr(0, tab))) result += entity_or_itself(byte);
    if (tab == std::string_view::npos) return result;
    result += '\t';
    text.remove_prefix(tab + 1);
  }
}

std::string escape_json(std::string_view json) {
  std::string result;
  for (const char byte : json) {
    if (byte == '<') {
      result += "\\u003c";
    } else {
      result += byte;
    }
  }
  return result;
}

}  // namespace ellcone::html
