// The contents of assets/, which embed.cmake compiles in.
#pragma once

#include <string>

namespace ellcone::html {

std::string styles();
std::string scripts();

}  // namespace ellcone::html
