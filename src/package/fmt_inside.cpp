// Compiles fmt into a program. Debian has no archive of it, its shared library would bring in the shared
// libstdc++, and its header-only mode would be compiled again for every file that formats a number.
#include <fmt/format-inl.h>

template auto fmt::detail::thousands_sep_impl<char>(locale_ref) -> thousands_sep_result<char>;
template auto fmt::detail::decimal_point_impl<char>(locale_ref) -> char;
