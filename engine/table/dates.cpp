// Dates and times as numbers.
#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

using std::size_t;

constexpr double seconds_in_day = 86'400;

/// A run of digits, or the name of a month.
struct Part {
  int value = 0;
  size_t digits = 0;
  bool named = false;
};

Part take_digits(std::string_view& text) {
  Part part;
  for (; !text.empty() && is_digit(text[0]) && part.digits < 8; text.remove_prefix(1)) {
    part.value = 10 * part.value + (text[0] - '0');
    ++part.digits;
  }
  return part;
}

bool take(std::string_view& text, std::string_view word) {
  const bool found = text.starts_with(word);
  if (found) text.remove_prefix(word.size());
  return found;
}

Part take_part(std::string_view& text) {
  constexpr auto months = std::to_array<std::string_view>(
      {"january", "february", "march", "april", "may", "june", "july", "august", "september",
       "october", "november", "december"});
  if (text.empty() || is_digit(text[0])) return take_digits(text);
  for (size_t i = 0; i < months.size(); ++i) {
    if (take(text, months[i]) || take(text, months[i].substr(0, 3)))
      return {static_cast<int>(i) + 1, 1, true};
  }
  return {};
}

std::string_view take_marks(std::string_view& text) {
  const std::string_view marks = text.substr(0, text.find_first_not_of("-/., "));
  text.remove_prefix(marks.size());
  return marks;
}

std::optional<double> days(Part year, Part month, Part day) {
  using namespace std::chrono;
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits > 2 || day.named)
    return std::nullopt;
  if (year.digits == 2) year.value += year.value < 69 ? 2000 : 1900;  // as in POSIX
  const year_month_day date{std::chrono::year(year.value),
                            std::chrono::month(static_cast<unsigned>(month.value)),
                            std::chrono::day(static_cast<unsigned>(day.value))};
  if (!date.ok() || year.value < 1800 || year.value > 2200) return std::nullopt;
  return static_cast<double>(sys_days(date).time_since_epoch().count());
}

Moment take_date(std::string_view& text) {
  const Part first = take_part(text);
  const std::string_view mark = take_marks(text);
  const Part second = take_part(text);
  const std::string_view other = take_marks(text);
  const Part third = take_digits(text);
  const auto only = [](std::optional<double> value) { return Moment{value, value, true}; };
  if (first.named && !second.named) return only(days(third, first, second));
  if (first.named || (!second.named && (mark != other || mark.find_first_of("-/.") != 0)))
    return {};
  if (first.digits == 4) return only(days(first, second, third));
  if (second.named) return only(days(third, second, first));
  // 1.2.10 is a version, and 12-10-15 may be anything.
  if (third.digits == 2 && (mark == "-" || (mark == "." && first.digits + second.digits < 4)))
    return {};
  if (mark[0] == '.') return only(days(third, second, first));
  return {days(third, second, first), days(third, first, second), true};
}

/// Seconds ahead of UTC.
std::optional<double> zone_of(std::string_view text) {
  if (text.empty() || text == "z" || text == "utc" || text == "gmt") return 0;
  const int sign = text[0] == '-' ? -1 : 1;
  if (!take(text, "+") && !take(text, "-")) return std::nullopt;
  const Part hours = take_digits(text);
  const int minutes = take(text, ":") ? take_digits(text).value : 0;
  if (!text.empty() || (hours.digits != 2 && hours.digits != 4) || minutes > 59)
    return std::nullopt;
  return sign * 60 *
         (hours.digits == 4 ? hours.value / 100 * 60 + hours.value % 100
                            : hours.value * 60 + minutes);
}

/// Seconds since midnight, if all of `text` is a time.
std::optional<double> seconds_of(std::string_view text, bool& clock_like, int last_hour) {
  const Part hour = take_digits(text);
  const Part minute = take(text, ":") ? take_digits(text) : Part{};
  if (hour.digits == 0 || hour.value > last_hour || minute.digits != 2 || minute.value > 59)
    return std::nullopt;
  clock_like = !text.empty() || hour.digits == 2;
  double seconds = 0;
  if (take(text, ":")) {
    std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
    text.remove_prefix(digits.size());
    std::ranges::replace(digits, ',', '.');
    seconds = parse_number(digits).value_or(61);
    if (seconds >= 61 || digits.size() < 2) return std::nullopt;
  }
  take(text, " ");
  const bool afternoon = take(text, "pm");
  const int hours =
      afternoon || take(text, "am") ? hour.value % 12 + (afternoon ? 12 : 0) : hour.value;
  take(text, " ");
  const auto zone = zone_of(text);
  if (!zone) return std::nullopt;
  return 3600 * hours + 60 * minute.value + seconds - *zone;
}

/// Takes a number and the `unit` after it, if both are there.
std::optional<double> take_amount(std::string_view& text, std::string_view unit) {
  const size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const auto amount = parse_number(text.substr(0, digits));
  if (!amount || !text.substr(digits).starts_with(unit)) return std::nullopt;
  text.remove_prefix(digits + unit.size());
  return amount;
}

/// ISO 8601's PT1H30M. Months and years have no fixed length, and P1D alone may be a name.
std::optional<Moment> iso_duration(std::string_view text) {
  const double sign = take(text, "-") ? -1 : 1;
  if (!take(text, "p")) return std::nullopt;
  double seconds = seconds_in_day * take_amount(text, "d").value_or(0);
  const bool timed = take(text, "t");
  if (timed == text.empty()) return std::nullopt;
  for (const auto& [unit, size] : {std::pair("h", 3600), std::pair("m", 60), std::pair("s", 1)})
    seconds += timed ? size * take_amount(text, unit).value_or(0) : 0;
  if (!text.empty()) return std::nullopt;
  return Moment{sign * seconds / 3600, sign * seconds / 3600, false, timed};
}

/// A time of day, or hours beyond a day's. Whole days may come first, as pandas, Python and Slurm
/// write them: "1 days 02:03:04", "1 day, 2:03:04" or "1-02:03:04".
std::optional<Moment> clock_time(std::string_view text) {
  constexpr int last_hour = 9999;
  const double sign = take(text, "-") ? -1 : 1;
  std::optional<double> whole_days;
  for (const char* unit : {" days +", " days, ", " days ", " day, ", " day "})
    whole_days = whole_days ? whole_days : take_amount(text, unit);
  if (!whole_days && sign < 0) return std::nullopt;
  if (!whole_days && std::ranges::count(text, ':') == 2) whole_days = take_amount(text, "-");
  Moment moment;
  const auto seconds = seconds_of(text, moment.clock_like, last_hour);
  if (!seconds) return std::nullopt;
  std::string_view rest = text;
  const bool overlong = take_digits(rest).value > 23;
  moment.ratio_like = overlong && !whole_days && text.find(":00") == std::string_view::npos;
  moment.clock_like = whole_days || (moment.clock_like && !moment.ratio_like);
  moment.day_first = moment.month_first = (sign * 24 * whole_days.value_or(0)) + (*seconds / 3600);
  return moment;
}

}  // namespace

std::optional<Moment> read_moment(std::string_view text) {
  if (text.size() < 3 || text.size() > 48) return std::nullopt;
  const std::string lower = lower_case(text);
  std::string_view rest = lower;
  if (const auto time = clock_time(rest)) return time;
  if (const auto length = iso_duration(rest)) return length;
  Moment moment = take_date(rest);
  if (!moment.day_first && !moment.month_first) return std::nullopt;
  if (rest.empty()) return moment;
  if (!take(rest, "t") && !take(rest, ", ") && !take(rest, " ")) return std::nullopt;
  bool clock_like = false;
  const auto seconds = seconds_of(rest, clock_like, 24);
  if (!seconds) return std::nullopt;
  for (std::optional<double>* value : {&moment.day_first, &moment.month_first}) {
    if (*value) **value += *seconds / seconds_in_day;
  }
  return moment;
}

std::optional<double> parse_quantity(std::string_view text) {
  if (const auto number = parse_number(text)) return number;
  const Moment moment = read_moment(text).value_or(Moment{});
  if (!moment.dated && !moment.clock_like) return std::nullopt;
  if (!moment.day_first) return moment.month_first;
  return moment.month_first.value_or(*moment.day_first) == *moment.day_first ? moment.day_first
                                                                             : std::nullopt;
}

}  // namespace sobbo::engine
