// Shared libraries that are loaded at run time.
#pragma once

namespace sobbo::system {

/// Null if it cannot be loaded. A library stays for as long as the process.
void* load_library(const char* name);

/// Null if the library has none of that name.
void* find_symbol(void* library, const char* name);

}  // namespace sobbo::system
