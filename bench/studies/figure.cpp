#include "bench/studies/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "tools/report/html.hpp"
#include "tools/report/plot.hpp"

namespace sobbo::bench {
namespace {

using std::size_t;
using tools::Point;

// In pixels.
constexpr double cell_width = 260;
constexpr double cell_height = 210;
constexpr double line_height = 18;
constexpr double key_width = 130;
constexpr size_t most_columns = 4;

constexpr std::array<const char*, 13> colours = {
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000", "#56b4e9",
    "#882255", "#999933", "#888888", "#4422cc", "#ee1133", "#44ddbb"};

double real(size_t count) { return static_cast<double>(count); }

double error_of(Mean mean) { return std::isfinite(mean.error) ? mean.error : 0; }

std::string text(double x, double y, std::string_view attributes, std::string_view words) {
  return fmt::format("<text x='{:.0f}' y='{:.0f}' {}>{}</text>\n", x, y, attributes,
                     tools::escaped(words));
}

/// The style classes of a label's dots, lines and bands.
std::string style_of(size_t label) {
  return fmt::format(
      ".dot{0}{{fill:{1}}}.line{0}{{fill:none;stroke:{1};stroke-width:2}}.band{0}{{fill:{1};"
      "opacity:.13}}",
      label, colours[label % colours.size()]);
}

void draw(const Trace& trace, size_t label, tools::Plot& plot) {
  std::vector<Point> line;
  std::vector<Point> band;
  for (size_t i = 0; i < trace.x.size(); ++i) {
    const double value = trace.y[i].value;
    line.push_back({trace.x[i], value});
    band.push_back({trace.x[i], value + error_of(trace.y[i])});
    band.insert(band.begin(), {trace.x[i], value - error_of(trace.y[i])});
  }
  if (line.size() == 1) {
    plot.line(fmt::format("line{}", label), band);
    plot.dots(fmt::format("dot{}", label), line, 4.5);
  } else {
    plot.line(fmt::format("band{}", label), band);
    plot.line(fmt::format("line{}", label), line);
  }
}

std::string draw(const Chart& chart, const std::string& x_title,
                 std::span<const std::string> labels) {
  std::vector<double> xs = {0};
  std::vector<double> ys;
  for (const Trace& trace : chart.traces) {
    xs.insert(xs.end(), trace.x.begin(), trace.x.end());
    for (const Mean point : trace.y)
      ys.insert(ys.end(), {point.value - error_of(point), point.value + error_of(point)});
  }
  tools::Axis x = tools::axis_over(x_title, xs);
  x.hidden = x_title.empty();
  tools::Plot plot(x, tools::axis_over("", ys));
  for (const Trace& trace : chart.traces)
    draw(trace, static_cast<size_t>(std::ranges::find(labels, trace.label) - labels.begin()), plot);
  return text(cell_width / 2, 14, "text-anchor='middle' font-weight='bold'", chart.title) +
         fmt::format("<svg y='{}' width='{}' height='{}' font-size='14'>{}</svg>\n", line_height,
                     cell_width, cell_height - line_height, plot.svg(chart.title));
}

}  // namespace

std::string to_svg(const Figure& plot) {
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
    body += fmt::format("<style>{}</style><circle class='dot{}' cx='{}' cy='{}' r='4'/>",
                        style_of(i), i, x, y - 4);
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
      "font-family='sans-serif' font-size='11'>\n<style>.grid{{stroke:#ddd}}</style><rect "
      "width='{0}' height='{1}' fill='#fff'/>\n{2}</svg>\n",
      cell_width * real(columns), y + cell_height, body);
}

}  // namespace sobbo::bench
