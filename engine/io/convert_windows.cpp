#include <array>
#include <charconv>
#include <climits>

#include "engine/io/convert.hpp"
#include "engine/support/text.hpp"
#include "system/windows.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

/// From a name in lower case with only letters and digits. It is 0 for an unknown one.
UINT code_page(std::string_view name) {
  using Named = std::pair<std::string_view, UINT>;
  for (const auto& [known, page] : std::to_array<Named>({{"utf8", CP_UTF8},
                                                         {"ascii", 20127},
                                                         {"latin1", 28591},
                                                         {"latin2", 28592},
                                                         {"shiftjis", 932},
                                                         {"sjis", 932},
                                                         {"gbk", 936},
                                                         {"gb2312", 936},
                                                         {"gb18030", 54936},
                                                         {"euckr", 949},
                                                         {"uhc", 949},
                                                         {"big5", 950},
                                                         {"eucjp", 20932},
                                                         {"koi8r", 20866},
                                                         {"koi8u", 21866},
                                                         {"tis620", 874},
                                                         {"macintosh", 10000}})) {
    if (name == known) return page;
  }
  for (const auto& [family, first] :
       std::to_array<Named>({{"windows", 0}, {"cp", 0}, {"ibm", 0}, {"iso8859", 28590}})) {
    UINT number = 0;
    const char* const end = name.data() + name.size();
    if (name.starts_with(family) &&
        std::from_chars(name.data() + family.size(), end, number).ptr == end && number > 0)
      return IsValidCodePage(first + number) != 0 ? first + number : 0;
  }
  return 0;
}

/// A line at a time, since Windows does not say where it stopped.
Converted from_code_page(std::string_view bytes, UINT page) {
  Converted result;
  std::wstring wide;
  while (!bytes.empty()) {
    const std::string_view line =
        bytes.substr(0, std::min(bytes.find_first_of("\r\n"), size_t{INT_MAX / 4}) + 1);
    const auto size = static_cast<int>(line.size());
    wide.resize(line.size());
    const int length =
        MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, line.data(), size, wide.data(), size);
    if (length == 0) return result;
    result.text += system::narrowed({wide.data(), static_cast<size_t>(length)});
    bytes.remove_prefix(line.size());
  }
  result.whole = true;
  return result;
}

/// UTF-16 or UTF-32, in units of `size` bytes.
Converted from_units(std::string_view bytes, size_t size, bool big_endian) {
  const auto take = [&] {
    std::uint32_t unit = 0;
    for (size_t i = 0; i < size; ++i)
      unit = (unit << 8U) | static_cast<unsigned char>(bytes[big_endian ? i : size - 1 - i]);
    bytes.remove_prefix(size);
    return static_cast<char32_t>(unit);
  };
  Converted result;
  while (bytes.size() >= size) {
    char32_t point = take();
    if (size == 2 && point >= 0xd800 && point < 0xdc00 && bytes.size() >= size)
      point = from_surrogates(point, take()).value_or(point);
    if (!append_utf8(result.text, point)) return result;
  }
  result.whole = bytes.empty();
  return result;
}

}  // namespace

std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding) {
  std::string name = lower_case(encoding);
  std::erase_if(name, [](char letter) { return letter == '-' || letter == '_'; });
  if (is_one_of(name, {"utf16", "utf16le", "utf16be", "utf32", "utf32le", "utf32be"})) {
    const bool marked = bytes.starts_with("\xfe\xff") || bytes.starts_with({"\0\0\xfe\xff", 4});
    return from_units(bytes, name[3] == '1' ? 2 : 4,
                      name.ends_with("be") || (name.size() == 5 && marked));
  }
  const UINT page = code_page(name);
  return page == 0 ? std::nullopt : std::optional(from_code_page(bytes, page));
}

}  // namespace sobbo::engine::io
