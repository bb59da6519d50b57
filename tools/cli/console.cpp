#include "tools/cli/console.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "sobbo/error.hpp"
#include "system/system.hpp"

namespace sobbo::cli {

void usage_error(const std::string& message) { throw Error(Error::Kind::input, message); }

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

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  throw Error(Error::Kind::failure,
              "cannot write the result: " + std::generic_category().message(errno));
}

void print_note(std::string_view text) {
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    print_note("sobbo: warning: " + printable(warning) + "\n");
}

ProgressBar::~ProgressBar() {
  if (drawn_ == 0) return;
  print_note("\r");
  for (std::size_t i = 0; i < drawn_; ++i) print_note(" ");
  print_note("\r");
}

Run ProgressBar::attach(Run run) {
  if (!system::is_terminal(stderr)) return run;
  run.progress = [this](const Progress& progress) {
    draw(progress);
    return true;
  };
  return run;
}

void ProgressBar::draw(const Progress& progress) {
  constexpr std::size_t cells = 24;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(100);
  const std::size_t filled = cells * progress.done / std::max<std::size_t>(1, progress.total);
  const std::string line = fmt::format("[{:<{}}] {} {}/{}", std::string(filled, '='), cells,
                                       progress.stage, progress.done, progress.total);
  drawn_ = std::max(drawn_, line.size());
  print_note(fmt::format("\r{:<{}}", line, drawn_));
}

}  // namespace sobbo::cli
