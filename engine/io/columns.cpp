#include "engine/io/columns.hpp"

#include <algorithm>
#include <set>

#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

constexpr std::string_view stray_advice =
    "Correct it, name it with --missing, or if the column holds labels, declare it with "
    "--categorical";

/// "line 4: '4O'", for the first cell with a label.
std::string first_cell(const Column& column, size_t label, const Source& source) {
  const auto cell = std::ranges::find(column.values, static_cast<double>(label));
  return fmt::format("{}: {}", source.where(static_cast<size_t>(cell - column.values.begin())),
                     quote(column.labels[label]));
}

void settle(Reading& reading, const std::vector<double>& values) {
  recode(reading.column, values);
  reading.column.labels = {};
}

/// With a mark or a cell such as "<0,8", the column stays text, and each number is written in the
/// plain form.
void settle_censored(Reading& reading, const std::vector<double>& values,
                     const ReadOptions& options) {
  Column& column = reading.column;
  const auto side = [](const std::string& label) { return split_censoring(label).first; };
  const auto marked = [&](const std::string& label) { return is_word_mark(label, options.marks); };
  if (std::ranges::none_of(column.labels, side) && std::ranges::none_of(column.labels, marked)) {
    settle(reading, values);
    return;
  }
  for (size_t i = 0; i < values.size(); ++i) {
    if (marked(column.labels[i])) continue;
    const int own = side(column.labels[i]);
    const char* const sign = own < 0 ? "<" : ">";
    column.labels[i] =
        std::isnan(values[i]) ? "" : fmt::format("{}{}", own == 0 ? "" : sign, values[i]);
  }
  relabel(column, [](const std::string& label) { return label; });
}

/// Whether any of a hundred labels from all over the column passes. It spares a column of a million
/// names the full test.
bool any_probe(const Column& column, const std::function<bool(const std::string&)>& passes) {
  const size_t stride = column.labels.size() < 10'000 ? 1 : column.labels.size() / 100;
  for (size_t i = 0; i < column.labels.size(); i += stride) {
    if (passes(column.labels[i])) return true;
  }
  return false;
}

/// Whether this is a wanted column whose cells all say "pending", as before the first run.
bool is_all_pending(const Column& column, const ReadOptions& options) {
  return !column.labels.empty() && std::ranges::all_of(column.labels, is_pending) &&
         std::ranges::count(options.expected, column.name) > 0;
}

/// Warns of the words that will count as missing, though they say more than that.
void note_absent(Reading& reading, const Source& source) {
  Column& column = reading.column;
  const auto rows_with = [&](bool (*is_word)(std::string_view), std::string_view meaning) {
    const auto words = indices_where(column.labels.size(), [&](size_t i) {
      return is_word(narrow(column.labels[i])) &&
             !is_word_mark(column.labels[i], source.options.marks);
    });
    auto rows = indices_where(words.empty() ? 0 : column.values.size(), [&](size_t row) {
      return !std::isnan(column.values[row]) &&
             std::ranges::binary_search(words, static_cast<size_t>(column.values[row]));
    });
    if (rows.empty()) return rows;
    column.warnings.push_back(fmt::format(
        "column {}, {}{} {}", quote(column.name), first_cell(column, words[0], source),
        rows.size() > 1 ? fmt::format(" (one of {} such cells)", rows.size()) : "", meaning));
    return rows;
  };
  rows_with(is_infinite, "counts as missing; if it marks a failed run, name it with --failed");
  reading.pending =
      rows_with(is_pending, "stands for a run that is yet to be made, which is left out");
}

/// The units that a column's numbers carry.
class Units {
 public:
  void note(size_t label, const Written& written, double value) {
    if (written.unit.empty() && value != 0 && std::abs(value) <= 1 && !fraction_) fraction_ = label;
    if (written.unit.empty()) return;
    if (unit_.empty()) unit_ = written.unit;
    if (written.unit != unit_ && !other_) other_ = label;
  }

  [[nodiscard]] const std::string& unit() const { return unit_; }

  [[nodiscard]] std::string fault(const Column& column, const Source& source) const {
    if (other_) {
      return fmt::format("{} is not in {}, as earlier cells are; use one unit",
                         first_cell(column, *other_, source), quote(unit_));
    }
    if (unit_ != "%" || !fraction_) return {};
    return fmt::format(
        "{} has no % sign, as other cells do, so it may be a share of 1 or of 100; "
        "write all cells alike",
        first_cell(column, *fraction_, source));
  }

 private:
  std::string unit_;
  std::optional<size_t> other_;
  std::optional<size_t> fraction_;
};

bool has_typed(const Source& source) { return source.typed != nullptr && !source.typed->empty(); }

/// Whether a label is a workbook's number, which no convention changes.
bool is_stored(const std::string& label, const Source& source) {
  return source.dialect.sheet && label.find(',') == std::string::npos &&
         !(has_typed(source) && source.typed->contains(label));
}

/// A stored number shows its size, but not how the text beside it was typed.
void note_label(Marks& marks, const std::string& label, const Written& written,
                const Source& source) {
  const bool stored = is_stored(label, source);
  if (stored && has_typed(source) && std::abs(written.point.value_or(0)) >= 100) {
    marks.hundreds = true;
  } else {
    note_written(marks, written, stored);
  }
}

std::optional<double> value_of(const Written& written, const std::string& label,
                               const Convention& convention, const Source& source) {
  if (written.point && is_stored(label, source)) return written.point;
  const bool comma = convention.decimal == Decimal::comma;
  const std::optional<double> own = comma ? written.comma : written.point;
  if (own || (!convention.lenient && convention.decimal != Decimal::automatic)) return own;
  return comma ? written.point : written.comma;
}

void describe_numbers(Reading& reading, const Survey& found, const Convention& convention,
                      const std::string& unit) {
  const Marks& marks = found.marks;
  const bool comma = convention.decimal == Decimal::comma;
  const std::string name = quote(reading.column.name);
  std::vector<std::string>& warnings = reading.column.warnings;
  if (marks.point && marks.comma)
    warnings.push_back(fmt::format("column {} mixes decimal points and decimal commas", name));
  if (convention.borrowed) {
    warnings.push_back(fmt::format(
        "column {}: a {} was taken to mark thousands, as other columns suggest; if it does not, "
        "use --decimal",
        name, comma ? "point" : "comma"));
  }
  if (found.worded) {
    warnings.push_back(fmt::format(
        "column {} was read as numbers in {}; if it holds labels, declare it with --categorical",
        name, quote(unit)));
  }
  std::vector<std::string> parts;
  if (comma) parts.emplace_back("decimal commas");
  if (marks.grouped || (comma ? marks.unsure_point : marks.unsure_comma))
    parts.emplace_back("thousands marked");
  reading.form = fmt::format("{}", fmt::join(parts, ", "));
  if (!unit.empty()) reading.unit = unit;
}

/// What the cells of a column show of being dates or times.
struct Calendar {
  std::ptrdiff_t lead = 0;  ///< of such cells over the others
  bool dated = false;
  bool clock_like = false;
  bool day_first = false;  ///< a cell can only be read so
  bool month_first = false;
};

Calendar survey_dates(const Column& column, const std::vector<Moment>& moments) {
  const std::vector<size_t> counts = label_counts(column);
  Calendar calendar;
  for (size_t i = 0; i < counts.size(); ++i) {
    const Moment& moment = moments[i];
    const auto count = static_cast<std::ptrdiff_t>(counts[i]);
    if (!moment.day_first && !moment.month_first) {
      calendar.lead -= is_missing_number(column.labels[i]) ? 0 : count;
      continue;
    }
    calendar.lead += moment.ratio_like ? -count : count;
    calendar.dated = calendar.dated || moment.dated;
    calendar.clock_like = calendar.clock_like || moment.clock_like;
    calendar.day_first = calendar.day_first || !moment.month_first;
    calendar.month_first = calendar.month_first || !moment.day_first;
  }
  return calendar;
}

/// Checks a column that mixes times such as 1:16:10 and 56:10. The second may be minutes and
/// seconds, or hours and minutes. Returns false if it gave the column a fault for that.
bool check_clocks(Column& column, const Calendar& calendar, const std::vector<double>& hours,
                  const Source& source) {
  if (calendar.dated) return true;
  const auto with_colons = [&](std::ptrdiff_t count) {
    return indices_where(
        hours.size(), [&](size_t i) { return std::ranges::count(column.labels[i], ':') == count; });
  };
  const std::vector<size_t> brief = with_colons(1);
  if (brief.empty() || with_colons(2).empty()) return true;
  const size_t longest = std::ranges::max(brief, {}, [&](size_t i) { return hours[i]; });
  const std::string doubt = fmt::format(
      "{} may be hours and minutes, or minutes and seconds, since other cells have all three; "
      "write them all as h:mm:ss",
      first_cell(column, longest, source));
  if (hours[longest] > 24) {
    column.fault = doubt;
    return false;
  }
  column.warnings.push_back(fmt::format("column {}, {}", quote(column.name), doubt));
  return true;
}

void describe_dates(Reading& reading, const Calendar& calendar, DateOrder order) {
  reading.column.dates = calendar.dated;
  reading.form = calendar.dated ? "dates" : "times";
  if (order != DateOrder::automatic && calendar.dated)
    reading.form += order == DateOrder::day_first ? ", day first" : ", month first";
  reading.unit = calendar.dated ? "days since 1970-01-01" : "hours";
  if (!calendar.dated) {
    reading.column.warnings.push_back(
        fmt::format("column {} was read as times, in hours; if it holds labels, declare it with "
                    "--categorical",
                    quote(reading.column.name)));
  }
}

}  // namespace

void tidy_labels(Column& column, const ReadOptions& options) {
  const auto clean = [&](const std::string& label) {
    const std::string text = unguarded(tidy(label));
    return is_missing(text) || std::ranges::count(options.missing, text) > 0 ? "" : text;
  };
  if (!std::ranges::all_of(column.labels, [&](const auto& label) { return clean(label) == label; }))
    relabel(column, clean);
}

Survey survey(const Column& column, const Source& source) {
  if (!any_probe(column, [](const auto& label) { return read_written(label).has_value(); }))
    return {.numeric = is_all_pending(column, source.options)};
  const std::vector<size_t> counts = label_counts(column);
  Survey found;
  std::set<std::string> words;
  size_t bare = 0;
  size_t zeros = 0;
  size_t worded = 0;
  size_t texts = 0;
  for (size_t i = 0; i < counts.size(); ++i) {
    const auto written = read_written(split_censoring(column.labels[i]).second);
    if (!written) {
      texts += is_missing_number(column.labels[i]) ||
                       is_word_mark(column.labels[i], source.options.marks)
                   ? 0
                   : counts[i];
      continue;
    }
    note_label(found.marks, column.labels[i], *written, source);
    (written->worded ? worded : bare) += counts[i];
    if (!written->worded && written->point == 0) zeros += counts[i];
    if (written->worded && words.size() < 2) words.insert(written->unit);
  }
  found.worded = words.size() == 1 && bare == zeros && worded > texts;
  found.numeric = found.worded || bare >= worded + texts;
  return found;
}

void read_numbers(Reading& reading, const Survey& found, const Marks& file, const Source& source) {
  Column& column = reading.column;
  const Convention convention =
      choose_convention(found.marks, file, source.dialect, source.options.decimal);
  std::vector<double> values(column.labels.size(), std::nan(""));
  Units units;
  for (size_t i = 0; i < values.size(); ++i) {
    const std::string& label = column.labels[i];
    if (is_missing_number(label) || is_word_mark(label, source.options.marks)) continue;
    const Written written = read_written(split_censoring(label).second).value_or(Written{});
    const auto value = value_of(written, label, convention, source);
    if (!value || (written.worded && !found.worded)) {
      column.fault =
          fmt::format("{} is not a number{}. {}", first_cell(column, i, source),
                      !value && (written.point || written.comma) ? " with that decimal mark" : "",
                      stray_advice);
      return;
    }
    const double other = value_of(written, label, {Decimal::comma}, source).value_or(*value);
    if (convention.decimal == Decimal::automatic && other != *value) {
      column.fault =
          fmt::format("{} is {} with --decimal point, and {} with --decimal comma; say which",
                      first_cell(column, i, source), *value, other);
      return;
    }
    units.note(i, written, values[i] = *value);
  }
  column.fault = units.fault(column, source);
  if (!column.fault.empty()) return;
  describe_numbers(reading, found, convention, units.unit());
  note_absent(reading, source);
  settle_censored(reading, values, source.options);
}

void read_dates(Reading& reading, const Source& source) {
  Column& column = reading.column;
  if (!any_probe(column, [](const auto& label) { return read_moment(label).has_value(); })) return;
  std::vector<Moment> moments;
  moments.reserve(column.labels.size());
  for (const auto& label : column.labels) moments.push_back(read_moment(label).value_or(Moment{}));
  const Calendar calendar = survey_dates(column, moments);
  if (calendar.lead < 0 || (!calendar.dated && !calendar.clock_like)) return;
  DateOrder order = source.options.dates;
  if (order == DateOrder::automatic && (calendar.day_first || calendar.month_first))
    order = calendar.day_first ? DateOrder::day_first : DateOrder::month_first;
  std::vector<double> values(moments.size(), std::nan(""));
  for (size_t i = 0; i < values.size(); ++i) {
    const Moment& moment = moments[i];
    const auto value = order == DateOrder::month_first ? moment.month_first : moment.day_first;
    if (is_missing_number(column.labels[i])) continue;
    if (!value || moment.dated != calendar.dated) {
      column.fault =
          fmt::format("{} is not a {} like the others. {}", first_cell(column, i, source),
                      calendar.dated ? "date" : "time", stray_advice);
      return;
    }
    if (order == DateOrder::automatic && moment.month_first != value) {
      column.fault = fmt::format(
          "{} can be read in two ways; use --dates day-first or --dates "
          "month-first",
          first_cell(column, i, source));
      return;
    }
    values[i] = *value;
  }
  if (!check_clocks(column, calendar, values, source)) return;
  describe_dates(reading, calendar, order);
  note_absent(reading, source);
  settle(reading, values);
}

}  // namespace sobbo::engine::io
