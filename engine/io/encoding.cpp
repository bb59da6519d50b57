// From a text file's bytes to UTF-8.
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <memory>

#include "engine/io/convert.hpp"
#include "engine/io/records.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

using namespace std::string_view_literals;
using std::size_t;

constexpr size_t sample_bytes = 65'536;

bool is_high(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

Converted convert(std::string_view bytes, const std::string& encoding) {
  std::optional<Converted> converted = to_utf8(bytes, encoding);
  if (!converted)
    refuse("the encoding {} is unknown; name one such as windows-1250", quote(encoding));
  converted->whole = converted->whole && invalid_utf8(converted->text) == std::string::npos;
  return std::move(*converted);
}

/// By a byte-order mark, or by the zeros in every other byte of mostly ASCII text.
std::string wide_encoding(std::string_view bytes) {
  for (const auto& [mark, name] :
       {std::pair("\xff\xfe\0\0"sv, "UTF-32LE"), std::pair("\0\0\xfe\xff"sv, "UTF-32BE"),
        std::pair("\xff\xfe"sv, "UTF-16LE"), std::pair("\xfe\xff"sv, "UTF-16BE")}) {
    if (bytes.starts_with(mark)) return name;
  }
  const std::string_view head = bytes.substr(0, sample_bytes);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1U : 0U;
  if (8 * zeros[1] > head.size() && 8 * zeros[0] < zeros[1]) return "UTF-16LE";
  if (8 * zeros[0] > head.size() && 8 * zeros[1] < zeros[0]) return "UTF-16BE";
  return {};
}

void check_is_text(std::string_view bytes) {
  for (const auto& [mark, advice] :
       {std::pair(
            "\xd0\xcf\x11\xe0"sv,
            "an old or password-protected workbook; save it as xlsx or CSV, with no password"),
        std::pair("\x1f\x8b"sv, "compressed; unpack it, or pipe it through gunzip"),
        std::pair("PAR1\x15"sv, "a Parquet file; save it as CSV"),
        std::pair("%PDF-"sv, "a PDF file, not a table"),
        std::pair("<?xml"sv, "XML, not a table; save it as xlsx or CSV"),
        std::pair("<html"sv, "a web page, not a table; save it as xlsx or CSV"),
        std::pair("<!DOCTYPE"sv, "a web page, not a table; save it as xlsx or CSV")}) {
    if (bytes.starts_with(mark)) refuse("this is {}", advice);
  }
  const std::string_view head = bytes.substr(0, sample_bytes);
  const auto controls = std::ranges::count_if(
      head, [](unsigned char byte) { return (byte > 0 && byte < 9) || (byte > 13 && byte < 26); });
  if ((controls > 4 && 50 * controls > std::ssize(head)) || head.starts_with("\0\0\0\0"sv))
    refuse("this is not a text file");
}

/// The runs of letters that hold a byte beyond ASCII. Numbers would only mislead a guess.
std::string foreign_words(std::string_view bytes) {
  std::string words;
  size_t start = 0;
  bool foreign = false;
  for (size_t i = 0; i <= bytes.size() && words.size() < sample_bytes; ++i) {
    if (i < bytes.size() && static_cast<unsigned char>(bytes[i]) >= '@') {
      foreign = foreign || is_high(bytes[i]);
      continue;
    }
    if (foreign) words.append(bytes.substr(start, std::min(i - start, sample_bytes))).append(" ");
    foreign = false;
    start = i + 1;
  }
  return words;
}

/// The first common code page in which the most expected names appear, if any does.
std::string encoding_by_names(std::string_view bytes, std::span<const std::string> expected) {
  std::string best;
  std::ptrdiff_t most = 0;
  for (const char* encoding :
       {"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254",
        "windows-1257", "CP932", "GBK", "CP949", "BIG5", "macintosh", "CP850"}) {
    const std::string head = folded(tidy(convert(bytes.substr(0, sample_bytes), encoding).text));
    const auto found = std::ranges::count_if(expected, [&](const std::string& name) {
      return !is_ascii(name) && head.find(name_key(name)) != std::string::npos;
    });
    if (found > most) best = encoding;
    most = std::max(most, found);
  }
  return best;
}

/// Accents and signs stand alone among ASCII letters, and the letters of other scripts do not.
bool looks_western(const std::string& words) {
  size_t alone = 0;
  size_t crowded = 0;
  for (size_t i = 0; i + 1 < words.size(); ++i) {
    if (is_high(words[i])) ++(is_high(words[i + 1]) ? crowded : alone);
  }
  return 2 * crowded < alone && convert(words, "windows-1252").whole;
}

std::string guess_encoding(const std::string& words) {
  const std::unique_ptr<std::remove_pointer_t<uchardet_t>, void (*)(uchardet_t)> detector(
      uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  const std::string name = lower_case(uchardet_get_charset(detector.get()));
  if (name == "shift_jis") return "CP932";
  if (name == "mac-cyrillic") return "windows-1251";
  return name.empty() || name == "ascii" || name == "utf-8" ? "windows-1252" : name;
}

/// A code page for bytes that are not UTF-8 from `first_bad` on.
void choose_code_page(std::string_view bytes, size_t first_bad, const ReadOptions& options,
                      Decoded& decoded) {
  const std::string words = foreign_words(bytes);
  decoded.encoding = encoding_by_names(bytes, options.expected);
  size_t high = 0;
  size_t sound = 0;
  for (std::string_view rest = words; !rest.empty(); rest.remove_prefix(rest.find(' ') + 1)) {
    ++high;
    sound += invalid_utf8(rest.substr(0, rest.find(' '))) == std::string::npos ? 1U : 0U;
  }
  if (decoded.encoding.empty() && 4 * sound > high) {
    refuse("line {} is not UTF-8, though other lines are; correct it, or name the --encoding",
           count_line_ends(bytes.substr(0, first_bad)) + 1);
  }
  if (!decoded.encoding.empty()) return;
  decoded.doubtful = !looks_western(words);
  decoded.encoding = decoded.doubtful ? guess_encoding(words) : "windows-1252";
}

}  // namespace

Decoded decode_text(std::string bytes, const ReadOptions& options) {
  constexpr std::string_view mark = "\xef\xbb\xbf";
  Decoded decoded{{}, options.encoding.empty() ? wide_encoding(bytes) : options.encoding};
  if (decoded.encoding.empty()) {
    check_is_text(bytes);
    if (const size_t bad = invalid_utf8(bytes); bad != std::string::npos) {
      if (bytes.starts_with(mark)) {
        decoded.encoding = "UTF-8";
      } else {
        choose_code_page(bytes, bad, options, decoded);
      }
    }
  }
  if (decoded.encoding.empty()) {
    decoded.encoding = bytes.starts_with(mark) ? "UTF-8 with a byte-order mark" : "UTF-8";
    decoded.text = std::move(bytes);
  } else {
    Converted converted = convert(bytes, decoded.encoding);
    if (!converted.whole) {
      refuse("line {} is not valid {}; name the right encoding with --encoding",
             count_line_ends(converted.text) + 1, decoded.encoding);
    }
    decoded.text = std::move(converted.text);
  }
  if (decoded.text.starts_with(mark)) decoded.text.erase(0, mark.size());
  if (decoded.text.ends_with('\x1a')) decoded.text.pop_back();  // DOS's end of file
  return decoded;
}

}  // namespace sobbo::engine::io
