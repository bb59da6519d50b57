#include "tools/cli/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "sobbo/error.hpp"
#include "system/system.hpp"

namespace sobbo::tools {

void usage_error(const std::string& message) { throw Error(Error::Kind::input, message); }

void print_result(std::string_view text) {
  if (system::print(stdout, text)) return;
  throw Error(Error::Kind::failure,
              "cannot write the result: " + std::generic_category().message(errno));
}

void print_note(std::string_view text) { system::print(stderr, text); }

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

}  // namespace sobbo::tools
