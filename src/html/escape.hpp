// The only ways in which a user's text enters the page.
#pragma once

#include <string>
#include <string_view>

namespace ellcone::html {

/// Safe as an element's content and as a quoted attribute. Control characters other than tabs, and bytes that
/// are not UTF-8 (a path may hold any), are spelt out as in the text report.
std::string escape(std::string_view text);

/// The same JSON value with no `<`, so that nothing in it can end its script element or open a comment.
std::string escape_json(std::string_view json);

}  // namespace ellcone::html
