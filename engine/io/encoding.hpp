// From a text file's bytes to UTF-8.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::engine::io {

struct Decoded {
  std::string text;
  std::string encoding;
  bool doubtful = false;  ///< whether letters beyond ASCII rest on a statistical guess
};

/// Refuses what is no text, and bytes that the encoding does not have.
Decoded decode_text(std::string bytes, const ReadOptions& options);

}  // namespace sobbo::engine::io
