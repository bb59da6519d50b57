// Windows's own header, and its UTF-16.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <string>
#include <string_view>

namespace sobbo::system {

/// As UTF-8.
std::string narrowed(std::wstring_view text);

}  // namespace sobbo::system
