#include "bench/studies/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace sobbo::bench {
namespace {

using std::size_t;

// In pixels.
constexpr double cell_width = 260;
constexpr double cell_height = 200;
constexpr double left = 52;
constexpr double right = cell_width - 16;
constexpr double top = 26;
constexpr double bottom = cell_height - 36;
constexpr double line_height = 18;
constexpr double key_width = 130;
constexpr size_t most_columns = 4;

constexpr std::array<const char*, 13> colours = {
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9",
    "#882255", "#999933", "#888888", "#4422cc", "#ee1133", "#44ddbb"};

double real(size_t count) { return static_cast<double>(count); }

double error_of(Mean mean) { return std::isfinite(mean.error) ? mean.error : 0; }

std::string text(double x, double y, std::string_view attributes, std::string_view words) {
  std::string escaped;
  for (const char letter : words) {
    if (letter == '&' || letter == '<') {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      escaped += letter;
    }
  }
  return fmt::format("<text x='{:.0f}' y='{:.0f}' {}>{}</text>\n", x, y, attributes, escaped);
}

/// Covers its values, and ends on round numbers.
class Axis {
 public:
  Axis(std::span<const double> values, double from, double to) : from_(from), to_(to) {
    const auto [least, most] = std::ranges::minmax(values);
    const double rough = (most > least ? most - least : 1) / 5;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    for (const double multiple : {10, 5, 2, 1}) {
      if (multiple * decade * (1 + 1e-9) >= rough) step_ = multiple * decade;
    }
    first_ = std::floor(least / step_);
    steps_ = std::max(1.0, std::ceil(most / step_) - first_);
  }

  double operator()(double value) const {
    return from_ + (to_ - from_) * (value / step_ - first_) / steps_;
  }

  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    while (real(values.size()) <= steps_) values.push_back((first_ + real(values.size())) * step_);
    return values;
  }

 private:
  double from_;
  double to_;
  double step_ = 1;
  double first_ = 0;
  double steps_ = 1;
};

std::string draw(const Trace& trace, const Axis& x, const Axis& y, std::string_view colour) {
  std::string line;
  std::string above;
  std::string below;
  for (size_t i = 0; i < trace.x.size(); ++i) {
    const auto point = [&](double errors) {
      return fmt::format("{:.1f},{:.1f} ", x(trace.x[i]),
                         y(trace.y[i].value + errors * error_of(trace.y[i])));
    };
    line += point(0);
    above += point(1);
    below.insert(0, point(-1));
  }
  if (trace.x.size() == 1) {
    return fmt::format(
        "<path d='M{0}{1}' stroke='{2}'/><circle cx='{3:.1f}' cy='{4:.1f}' r='3.5' fill='{2}'/>\n",
        above, below, colour, x(trace.x[0]), y(trace.y[0].value));
  }
  return fmt::format(
      "<path d='M{0}{1}' fill='{2}' opacity='.13'/>"
      "<path d='M{3}' fill='none' stroke='{2}' stroke-width='1.5'/>\n",
      above, below, colour, line);
}

std::string draw(const Chart& chart, std::string_view x_title,
                 std::span<const std::string> labels) {
  std::vector<double> xs = {0};
  std::vector<double> ys;
  for (const Trace& trace : chart.traces) {
    xs.insert(xs.end(), trace.x.begin(), trace.x.end());
    for (const Mean point : trace.y)
      ys.insert(ys.end(), {point.value - error_of(point), point.value + error_of(point)});
  }
  const Axis x(xs, left, right);
  const Axis y(ys, bottom, top);
  std::string svg =
      text(cell_width / 2, top - 10, "text-anchor='middle' font-weight='bold'", chart.title);
  for (const double tick : y.ticks()) {
    svg += fmt::format("<path d='M{} {:.1f}H{}' stroke='#ddd'/>", left, y(tick), right);
    svg += text(left - 5, y(tick) + 4, "text-anchor='end'", fmt::format("{:g}", tick));
  }
  if (!x_title.empty()) {
    for (const double tick : x.ticks())
      svg += text(x(tick), bottom + 15, "text-anchor='middle'", fmt::format("{:g}", tick));
    svg += text((left + right) / 2, bottom + 29, "text-anchor='middle'", x_title);
  }
  for (const Trace& trace : chart.traces) {
    const auto index = static_cast<size_t>(std::ranges::find(labels, trace.label) - labels.begin());
    svg += draw(trace, x, y, colours[index % colours.size()]);
  }
  return svg;
}

}  // namespace

std::string to_svg(const Plot& plot) {
  std::vector<std::string> labels;
  for (const Chart& chart : plot.charts) {
    for (const Trace& trace : chart.traces) {
      if (std::ranges::count(labels, trace.label) == 0) labels.push_back(trace.label);
    }
  }
  const size_t columns = std::clamp<size_t>(plot.charts.size(), 2, most_columns);
  const size_t keys_in_line = 2 * columns;
  std::string body = text(10, line_height, "font-size='13' font-weight='bold'", plot.title);
  double y = 2 * line_height;
  body += text(10, y, "fill='#555'", plot.note);
  for (size_t i = 0; i < labels.size(); ++i) {
    if (i % keys_in_line == 0) y += line_height;
    const double x = 14 + key_width * real(i % keys_in_line);
    body += fmt::format("<circle cx='{}' cy='{}' r='4' fill='{}'/>", x, y - 4,
                        colours[i % colours.size()]);
    body += text(x + 9, y, "", labels[i]);
  }
  y += line_height / 2 - cell_height;
  for (size_t i = 0; i < plot.charts.size(); ++i) {
    if (i % columns == 0) y += cell_height;
    body +=
        fmt::format("<g transform='translate({} {})'>\n{}</g>\n", cell_width * real(i % columns), y,
                    draw(plot.charts[i], plot.x_title, labels));
  }
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
      "font-family='sans-serif' font-size='11'>\n<rect width='{0}' height='{1}' "
      "fill='#fff'/>\n{2}</svg>\n",
      cell_width * real(columns), y + cell_height, body);
}

}  // namespace sobbo::bench
