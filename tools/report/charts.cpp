#include "tools/report/charts.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "tools/output/printable.hpp"
#include "tools/report/html.hpp"
#include "tools/report/plot.hpp"

namespace sobbo::tools {
namespace {

constexpr size_t most_context_charts = 6;
constexpr size_t most_context_levels = 40;
constexpr double best_radius = 5;

using Numbers = std::vector<double>;
using Points = std::vector<Point>;

Points paired(const Numbers& xs, const Numbers& ys) {
  Points points(std::min(xs.size(), ys.size()));
  for (size_t k = 0; k < points.size(); ++k) points[k] = {xs[k], ys[k]};
  return points;
}

Numbers joined(Numbers some, const Numbers& more) {
  some.insert(some.end(), more.begin(), more.end());
  return some;
}

/// Each value in the row of its label, if that has one, scattered a little so that few overlap.
Points in_rows(const Row& rows, const Row& labels, const Numbers& values) {
  Points points;
  for (size_t k = 0; k < values.size(); ++k) {
    const auto row = std::ranges::find(rows, labels[k]);
    const double scatter = (std::fmod(0.618034 * static_cast<double>(k), 1) - 0.5) / 4;
    if (row != rows.end())
      points.push_back({values[k], static_cast<double>(row - rows.begin()) + scatter});
  }
  return points;
}

bool has_equation(std::string_view constraint) {
  return std::ranges::adjacent_find(constraint, [](char before, char letter) {
           return letter == '=' && before != '<' && before != '>';
         }) != constraint.end();
}

std::string in_grid(const std::string& figures) {
  return "<div class='plots'>\n" + figures + "</div>\n";
}

/// One scale for all effects. A few wild runs do not set it.
Axis outcome_axis(const Subject& subject) {
  Numbers values = subject.explanation.past_outcomes;
  if (!values.empty()) {
    std::ranges::sort(values);
    const double reach = values[values.size() * 19 / 20] - values[values.size() / 20];
    const double middle = values[values.size() / 2];
    if (reach > 0)
      std::erase_if(values, [&](double value) { return std::abs(value - middle) > 1.25 * reach; });
  }
  for (const Effect& effect : subject.explanation.effects) {
    for (const auto& [value, low, high] : effect.expected)
      values.insert(values.end(), {value, low, high});
  }
  return axis_over(subject.problem.outcome, values);
}

Plot number_effect(const Subject& subject, const Effect& effect, const Axis& outcome) {
  const Numbers& xs = effect.values.numbers;
  const Numbers& past = subject.explanation.past_outcomes;
  Plot plot(setting_axis(effect.values.name, joined(effect.past.numbers, xs)), outcome);
  plot.dots("run", paired(effect.past.numbers,
                          past.empty() ? Numbers(effect.past.numbers.size(), outcome.low) : past));
  Points curve(xs.size());
  Points band(2 * xs.size());
  for (size_t k = 0; k < xs.size(); ++k) {
    curve[k] = {xs[k], effect.expected[k].value};
    band[k] = {xs[k], effect.expected[k].low};
    band[band.size() - 1 - k] = {xs[k], effect.expected[k].high};
  }
  if (has_ends(subject.result.expected)) plot.line("band", band);
  plot.line("line", curve);
  const double best = std::get<double>(subject.result.design[effect.setting].value);
  plot.dots("best", Points{{best, subject.result.expected.value}}, best_radius);
  return plot;
}

Plot category_effect(const Subject& subject, const Effect& effect, const Axis& outcome) {
  constexpr double half = 0.24;
  Plot plot(outcome, effect.values.labels);
  plot.dots("run",
            in_rows(effect.values.labels, effect.past.labels, subject.explanation.past_outcomes));
  for (size_t k = 0; k < effect.expected.size(); ++k) {
    const auto [value, low, high] = effect.expected[k];
    const auto y = static_cast<double>(k);
    if (has_ends(effect.expected[k]))
      plot.line("band",
                Points{{low, y - half}, {high, y - half}, {high, y + half}, {low, y + half}});
    plot.dots(k == 0 ? "best" : "ours", Points{{value, y}}, best_radius);
  }
  return plot;
}

/// In words, the share of the contexts in which the recommended design does better.
std::string verdict(const Subject& subject, std::string_view other) {
  const AcrossContexts& across = subject.explanation.across;
  const auto loss = [&](double outcome) {
    if (subject.search.target) return std::abs(outcome - *subject.search.target);
    return subject.problem.goal == Goal::minimize ? outcome : -outcome;
  };
  if (std::ranges::equal(across.typical_design, subject.result.design, {}, &Setting::value,
                         &Setting::value)) {
    return fmt::format(
        "Blue dots are what to expect of the recommended design in each context. It is also the {} "
        "design.",
        other);
  }
  double better = 0;
  for (size_t k = 0; k < across.weights.size(); ++k)
    better += loss(across.recommended[k]) < loss(across.typical[k]) ? across.weights[k] : 0;
  Row settings(across.typical_design.size());
  std::ranges::transform(across.typical_design, settings.begin(), [](const Setting& setting) {
    return printable(setting.name + " = " + shown(setting));
  });
  return fmt::format(
      "Blue dots are what to expect of the recommended design in each context, and grey rings of "
      "the {0} design. The recommended one is expected to do better in {1:.0f}% of these "
      "contexts.\n"
      "The {0} design{2} is {3}.",
      other, 100 * better,
      subject.result.current ? "" : ", a past one that does about as well as the average run,",
      fmt::join(settings, "; "));
}

/// Empty if the column does not vary.
std::string context_chart(const AcrossContexts& across, const Coordinates& column,
                          const Axis& outcome) {
  Row rows = column.labels;
  std::ranges::sort(rows);
  rows.erase(std::ranges::unique(rows).begin(), rows.end());
  const bool numbers = rows.empty();
  if (numbers ? std::ranges::min(column.numbers) == std::ranges::max(column.numbers)
              : rows.size() == 1)
    return "";
  const std::string caption =
      column.name + (rows.size() > most_context_levels
                         ? fmt::format(": the first {} levels", most_context_levels)
                         : "");
  rows.resize(std::min(rows.size(), most_context_levels));
  Plot plot =
      numbers ? Plot(setting_axis(column.name, column.numbers), outcome) : Plot(outcome, rows);
  const auto points = [&](const Numbers& outcomes) {
    return numbers ? paired(column.numbers, outcomes) : in_rows(rows, column.labels, outcomes);
  };
  plot.dots("other", points(across.typical), 3);
  plot.dots("ours", points(across.recommended), 3);
  return figure(caption, plot.svg(outcome.title + " across " + column.name));
}

}  // namespace

std::string effect_charts(const Subject& subject) {
  const Explanation& explanation = subject.explanation;
  if (explanation.effects.empty()) return "";
  const Axis outcome = outcome_axis(subject);
  std::string figures;
  for (const Effect& effect : explanation.effects) {
    const Plot plot =
        (effect.values.labels.empty() ? number_effect : category_effect)(subject, effect, outcome);
    figures += figure(fmt::format("{}: {:.0f}% importance", effect.values.name,
                                  100 * subject.result.latitudes[effect.setting].importance),
                      plot.svg("The effect of " + effect.values.name));
  }
  std::string words = fmt::format(
      "Blue is the mean {} to expect as one setting moves and the others stay as recommended{}. "
      "Orange is the recommendation. ",
      printable(subject.problem.outcome),
      has_ends(subject.result.expected) ? ", shaded with its 90% interval" : "");
  if (explanation.past_outcomes.empty()) {
    words += "Grey dots along the bottom mark tested values.";
  } else {
    const size_t drawn = explanation.past_outcomes.size();
    const size_t all = subject.result.summary.rows_used;
    words += fmt::format("Grey dots are {}the {} past runs, whatever their other settings were.",
                         drawn < all ? fmt::format("{} of ", drawn) : "", all);
  }
  if (std::ranges::any_of(explanation.past_outcomes, [&](double value) {
        return value < outcome.low || value > outcome.high;
      }))
    words += " Runs beyond the scale are drawn at its edge.";
  if (std::ranges::any_of(subject.search.constraints, has_equation))
    words += " Settings that an equation ties to the moved one move with it.";
  if (std::ranges::count(subject.result.design, Edge::tested_region, &Setting::edge) > 0) {
    words +=
        "\nA plot may promise more than the recommendation gives. Those settings were not tested "
        "together, so they are not recommended.";
  }
  return paragraphs(words) + in_grid(figures);
}

std::string context_charts(const Subject& subject) {
  const AcrossContexts& across = subject.explanation.across;
  const Axis outcome =
      axis_over(subject.problem.outcome, joined(across.recommended, across.typical));
  Row charts;
  for (const Coordinates& column : across.contexts) {
    std::string chart = context_chart(across, column, outcome);
    if (!chart.empty() && charts.size() < most_context_charts) charts.push_back(std::move(chart));
  }
  if (charts.empty()) return "";
  return paragraphs(verdict(subject, subject.result.current ? "current" : "typical")) +
         in_grid(fmt::format("{}", fmt::join(charts, "")));
}

std::string held_out_chart(const Subject& subject) {
  const Explanation& explanation = subject.explanation;
  if (explanation.held_out.empty()) return "";
  const Numbers all = joined(explanation.held_out, explanation.forecasts);
  const Axis x = axis_over("predicted " + subject.problem.outcome, all);
  Plot plot(x, axis_over("measured " + subject.problem.outcome, all));
  plot.line("guide", Points{{x.low, x.low}, {x.high, x.high}});
  plot.dots("ours", paired(explanation.forecasts, explanation.held_out));
  return paragraphs(
             "Each dot is a past run that was predicted without being seen. The nearer the dashed "
             "line, the better the model.") +
         figure(fmt::format("{} held-out runs", explanation.held_out.size()),
                plot.svg("Predicted against held-out values"));
}

std::string residual_chart(const Subject& subject) {
  const auto& [name, times, groups] = subject.explanation.occasions;
  const Numbers& residuals = subject.explanation.residuals;
  if (residuals.empty()) return "";
  const Axis axis = axis_over("residual of " + subject.problem.outcome, joined(residuals, {0}));
  Row rows;
  for (const std::string& group : groups) {
    if (rows.size() < most_context_levels && std::ranges::count(rows, group) == 0)
      rows.push_back(group);
  }
  const Axis time = axis_over(name, times);
  Plot plot = rows.empty() ? Plot(time, axis) : Plot(axis, rows);
  plot.line("guide", rows.empty() ? Points{{time.low, 0}, {time.high, 0}}
                                  : Points{{0, -0.5}, {0, static_cast<double>(rows.size()) - 0.5}});
  plot.dots("ours", rows.empty() ? paired(times, residuals) : in_rows(rows, groups, residuals));
  const std::string caption = (rows.empty() ? "Residuals along " : "Residuals by ") + name;
  return paragraphs(fmt::format(
             "Each dot shows how far a past run lies above what the model expects of its settings "
             "and context. {}",
             rows.empty()
                 ? "Stretches on one side of the dashed line are drift."
                 : "A group that lies to one side of the dashed line had luck of its own.")) +
         figure(rows.size() == most_context_levels
                    ? fmt::format("{}: the first {} groups", caption, rows.size())
                    : caption,
                plot.svg(caption));
}

std::string training_charts(const Subject& subject) {
  std::string figures;
  for (const TrainingCurve& curve : subject.explanation.curves) {
    const std::string title = curve.held_out ? "held-out error" : "training loss";
    Plot plot(axis_over("steps", joined(curve.steps, {0})),
              axis_over(title, joined(curve.errors, {0})));
    const Points points = paired(curve.steps, curve.errors);
    plot.line("line", points);
    const std::vector<Fit>& fits = subject.result.summary.fits;
    const auto steps =
        static_cast<double>(std::ranges::find(fits, curve.method, &Fit::method)->steps);
    const auto kept = std::ranges::find(points, steps, &Point::x);
    if (kept != points.end()) plot.dots("best", Points{*kept}, best_radius);
    figures += figure(name(curve.method),
                      plot.svg(fmt::format("The {} of {}", title, name(curve.method))));
  }
  if (figures.empty()) return "";
  return paragraphs("How each kind of network learned. Orange marks the step that was kept.") +
         in_grid(figures);
}

}  // namespace sobbo::tools
