// A program as one line of text, so that tests can state whole trees and whole errors.
#pragma once

#include <string>
#include <string_view>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// Prefix notation. A name ends in its symbol's number where several symbols have it, "?N" is site N and
/// "!N" is check N.
std::string outline(const Program& program);
/// "line:column: message [hint]", or "accepted".
std::string refusal(std::string_view bytes);

}  // namespace ellcone::syntax
