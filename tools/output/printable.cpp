#include "tools/output/printable.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <memory>

namespace sobbo::tools {
namespace {

/// Takes a character off the front. A byte that is no UTF-8 has a negative code point.
std::pair<utf8proc_int32_t, std::string_view> take_character(std::string_view& text) {
  utf8proc_int32_t point = 0;
  const auto length =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(std::to_address(text.begin())),
                       std::ssize(text), &point);
  const std::string_view bytes = text.substr(0, length > 0 ? static_cast<std::size_t>(length) : 1);
  text.remove_prefix(bytes.size());
  return {point, bytes};
}

/// Controls, and the marks that break a line or turn the text around.
bool steers(utf8proc_int32_t point) {
  return point < 0x20 || (point >= 0x7f && point < 0xa0) || (point >= 0x2028 && point <= 0x202e) ||
         (point >= 0x2066 && point <= 0x2069);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [point, bytes] = take_character(text);
    if (!steers(point)) {
      result += bytes;
    } else if (bytes.size() > 1) {
      result += fmt::format("\\u{:04x}", point);
    } else {
      result +=
          point == '\n' ? "\\n" : fmt::format("\\x{:02x}", static_cast<unsigned char>(bytes[0]));
    }
  }
  return result;
}

std::size_t display_width(std::string_view text) {
  int width = 0;
  while (!text.empty()) width += utf8proc_charwidth(take_character(text).first);
  return static_cast<std::size_t>(width);
}

std::string abridged(std::string_view text, std::size_t width) {
  if (display_width(text) <= width) return std::string(text);
  std::string head;
  while (display_width(head) + 2 < width / 2) head += take_character(text).second;
  for (std::size_t left = display_width(text); left > width / 2;)
    left -= display_width(take_character(text).second);
  return fmt::format("{}\u2026{}", head, text);
}

}  // namespace sobbo::tools
