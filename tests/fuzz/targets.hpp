// Each parser that we wrote, with what a user would do next. A target may throw `Error`, and
// nothing else.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::fuzz {

struct Target {
  std::string_view name;
  void (*run)(std::string_view bytes);
  std::vector<std::string> (*seeds)();
};

extern const std::array<Target, 5> targets;

}  // namespace sobbo::fuzz
