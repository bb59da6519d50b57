// Outcomes that are written as words, such as pass and fail.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "engine/support/text.hpp"
#include "sobbo/table.hpp"

namespace sobbo::engine {

/// The first of each pair counts as 1.
inline constexpr auto verdicts =
    std::to_array<std::array<std::string_view, 2>>({{"pass", "fail"},
                                                    {"passed", "failed"},
                                                    {"success", "failure"},
                                                    {"success", "fail"},
                                                    {"ok", "fail"},
                                                    {"ok", "nok"},
                                                    {"ok", "ng"},
                                                    {"good", "bad"},
                                                    {"true", "false"},
                                                    {"yes", "no"},
                                                    {"y", "n"}});

/// The pair to which all the column's labels belong.
inline std::optional<std::array<std::string_view, 2>> verdicts_in(const Column& column) {
  for (const auto& pair : verdicts) {
    const auto belongs = [&](const std::string& label) {
      return is_one_of(lower_case(label), {pair[0], pair[1]});
    };
    if (std::ranges::all_of(column.labels, belongs)) return pair;
  }
  return std::nullopt;
}

}  // namespace sobbo::engine
