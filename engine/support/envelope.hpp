// The outside of a stored file: a signature, a version, a length and a checksum.
#pragma once

#include <string>
#include <string_view>

namespace sobbo::engine {

struct Format {
  std::string_view noun;  ///< a file starts with "sobbo-", this, and a space
  unsigned version = 0;
};

inline constexpr Format model_format{"model", 8};
inline constexpr Format checkpoint_format{"checkpoint", 1};

bool is_signed(std::string_view bytes, Format format);

std::string seal(std::string_view body, Format format = model_format);

struct Unsealed {
  unsigned version = 0;
  std::string_view body;
};

/// Refuses bytes of another format, or a newer, cut or altered file.
Unsealed unseal(std::string_view bytes, Format format = model_format);

}  // namespace sobbo::engine
