#include <iconv.h>

#include <cerrno>
#include <cstdint>
#include <memory>

#include "engine/io/convert.hpp"

namespace sobbo::engine::io {

std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> owner(opened,
                                                                                iconv_close);
  Converted result;
  std::string chunk(65'536, '\0');
  char* in = const_cast<char*>(std::to_address(bytes.begin()));
  std::size_t left = bytes.size();
  // Some code pages hold a letter back until they are told that no accent follows.
  for (bool more = true; more;) {
    char* out = chunk.data();
    std::size_t room = chunk.size();
    more = left > 0;
    const bool broken =
        iconv(opened, more ? &in : nullptr, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    result.text.append(chunk.data(), out);
    if (broken) return result;
  }
  result.whole = true;
  return result;
}

}  // namespace sobbo::engine::io
