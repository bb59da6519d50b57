// Standard output holds the result alone. Progress, warnings and errors go to standard error.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "sobbo/options.hpp"
#include "tools/output/printable.hpp"

namespace sobbo::tools {

[[noreturn]] void usage_error(const std::string& message);

/// Fails if the output cannot be written.
void print_result(std::string_view text);
void print_note(std::string_view text);
void print_warnings(const std::vector<std::string>& warnings);

/// Draws only if standard error is a terminal, and wipes itself when it goes.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// `run`, reporting to this bar.
  Run attach(Run run);

 private:
  void draw(const Progress& progress);

  std::chrono::steady_clock::time_point next_draw_;
  std::size_t drawn_ = 0;
};

}  // namespace sobbo::tools
