// The outside of a model file: a signature, a version, a length and a checksum.
#pragma once

#include <string>
#include <string_view>

namespace sobbo::engine {

inline constexpr std::string_view model_signature = "sobbo-model ";
inline constexpr unsigned model_version = 4;

std::string seal(std::string_view body);

struct Unsealed {
  unsigned version = 0;
  std::string_view body;
};

/// Refuses bytes that are no model, or a newer, cut or altered one.
Unsealed unseal(std::string_view bytes);

}  // namespace sobbo::engine
