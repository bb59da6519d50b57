#include "engine/problem/suspects.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/support/correlation.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

using Kind = Suspect::Kind;

constexpr size_t most_suspects = 12;

constexpr auto batch_words = std::to_array<std::string_view>(
    {"batch", "lot", "block", "blocks", "plate", "shift", "group", "campaign", "session", "wafer",
     "plot", "wholeplot", "charge", "operator", "site", "heat"});
constexpr auto date_words = std::to_array<std::string_view>(
    {"date", "datetime", "timestamp", "day", "week", "month", "year", "datum", "fecha"});
constexpr auto counter_words =
    std::to_array<std::string_view>({"run", "order", "seq", "sequence", "trial", "hour"});
/// A plan's standard order is not that of its runs.
constexpr auto plan_words = std::to_array<std::string_view>({"std", "standard"});

/// Whether a name such as "RunOrder" or "batch_id" has one of the words.
bool has_word(const std::string& name, std::span<const std::string_view> words) {
  Names parts(1);
  for (size_t k = 0; k < name.size(); ++k) {
    const char letter = lower_case(name[k]);
    const bool alphabetic = letter >= 'a' && letter <= 'z';
    const bool hump = k > 0 && letter != name[k] && lower_case(name[k - 1]) == name[k - 1];
    if (!alphabetic || hump) parts.emplace_back();
    if (alphabetic) parts.back() += letter;
  }
  return std::ranges::find_first_of(parts, words) != parts.end();
}

/// As B1, B2 and B17 are.
bool are_serial(const Names& labels) {
  const auto stem = [](std::string label) {
    std::erase_if(label, is_digit);
    return label;
  };
  return !labels.empty() && std::ranges::all_of(labels, [&](const std::string& label) {
    return stem(label) == stem(labels[0]);
  });
}

/// Whether rows with one `key` always have one value.
bool follows_from(NumberSpan values, const RowGroups& keys) {
  for (size_t row = 0; row < values.size(); ++row) {
    if (values[row] != values[keys.first_row[keys.group_of[row]]]) return false;
  }
  return true;
}

/// Whether it is only another name for the design, or a property of one used column's values.
bool restates(const Prepared& prepared, NumberSpan values, size_t groups, bool serial) {
  const Dataset& data = prepared.data;
  const RowGroups designs = group_rows(data.inputs, 0, data.design_inputs);
  if (designs.size.size() == groups && follows_from(values, designs)) return true;
  size_t first = 0;
  return std::ranges::any_of(all_columns(prepared.encoding), [&](const Variable& variable) {
    const size_t count = input_count(variable);
    const RowGroups own = group_rows(data.inputs, std::exchange(first, first + count), count);
    return 2 * own.size.size() <= values.size() && (is_category(variable) || !serial) &&
           follows_from(values, own);
  });
}

/// `values` are the column's cells in the data's rows, but for the missing ones.
bool holds_batches(const Column& column, const Prepared& prepared, NumberSpan values,
                   size_t groups) {
  const bool dated = !column.labels.empty() && read_moment(column.labels[0]).has_value();
  if (dated || has_word(column.name, batch_words) || has_word(column.name, date_words)) return true;
  size_t stretches = 1;
  for (size_t row = 1; row < values.size(); ++row)
    stretches += values[row] != values[row - 1] ? 1U : 0U;
  const bool serial = are_serial(column.labels);
  return groups >= 3 && (stretches == groups || serial) && values.size() == prepared.rows.size() &&
         !restates(prepared, values, groups, serial);
}

std::optional<Kind> kind_of(const Column& column, const Prepared& prepared, const Numbers& cells) {
  Numbers values = cells;
  std::erase_if(values, [](double cell) { return std::isnan(cell); });
  if (values.size() * 5 < cells.size() * 4 || has_word(column.name, plan_words)) return {};
  if (std::ranges::min(values) == std::ranges::max(values)) return {};
  const bool numbers = column.labels.empty();
  const bool whole = std::ranges::all_of(values, [](double x) { return x == std::round(x); });
  if (column.dates || (numbers && has_word(column.name, date_words) && whole)) return Kind::date;
  const bool monotone = numbers && is_monotone(values);
  if (!whole) {
    const bool timed = has_word(column.name, date_words) || has_word(column.name, counter_words) ||
                       has_word(column.name, std::array<std::string_view, 2>{"time", "t"});
    return timed && monotone ? std::optional(Kind::date) : std::nullopt;
  }
  const size_t groups = group_values(values).size.size();
  if (3 * groups > 2 * values.size()) {
    const bool counts = monotone || (numbers && has_word(column.name, counter_words));
    return counts ? std::optional(Kind::counter) : std::nullopt;
  }
  return holds_batches(column, prepared, values, groups) ? std::optional(Kind::batch)
                                                         : std::nullopt;
}

}  // namespace

std::vector<Suspect> suspects_in(const Table& table, const Prepared& prepared, const Names& used) {
  std::vector<Suspect> found;
  bool ordered = false;
  for (const Column& column : table.columns()) {
    if (found.size() == most_suspects || std::ranges::count(used, column.name) > 0) continue;
    Numbers cells = pick(column.values, prepared.rows);
    const std::optional<Kind> kind = kind_of(column, prepared, cells);
    if (!kind) continue;
    if (kind != Kind::batch && is_monotone(cells)) {
      if (ordered && kind == Kind::counter) continue;
      ordered = true;
    }
    found.push_back({*kind, column.name, std::move(cells)});
  }
  std::ranges::stable_sort(found, {}, &Suspect::kind);
  if (!ordered) {
    found.push_back(
        {Kind::order, std::string(row_order), Numbers(prepared.rows.begin(), prepared.rows.end())});
  }
  return found;
}

}  // namespace sobbo::engine
