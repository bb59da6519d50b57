#include "engine/io/formulas.hpp"

#include <fmt/format.h>

#include "engine/support/text.hpp"

namespace sobbo::engine::io {

std::map<std::size_t, std::string> Formulas::true_zeros(bool stale) const {
  return stale && !computed_ ? decltype(zeros_)() : zeros_;
}

std::vector<std::string> Formulas::warnings(bool stale) const {
  constexpr std::string_view advice =
      "open the workbook in a spreadsheet, recalculate it and save it";
  std::vector<std::size_t> missing = blanks_;
  std::vector<std::size_t> doubtful;
  for (const auto& zero : zeros_) {
    // LibreOffice keeps such zeros, and saves them with no sign of it.
    if (stale || !computed_) (stale && !computed_ ? missing : doubtful).push_back(zero.first);
  }
  std::ranges::sort(missing);
  std::vector<std::string> all;
  if (!missing.empty()) {
    all.push_back(fmt::format(
        "{}: a formula was never computed, so it has no saved value and counts as missing; {}",
        list_places("line", missing), advice));
  }
  if (doubtful.size() > (stale ? 0 : 1)) {
    all.push_back(fmt::format(
        "{}: a formula's saved value is 0, as it is if it was never computed; if that is wrong, {}",
        list_places("line", doubtful), advice));
  }
  return all;
}

}  // namespace sobbo::engine::io
