#include "tools/report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sobbo/devices.hpp"
#include "tools/output/outcomes.hpp"
#include "tools/output/printable.hpp"
#include "tools/report/html.hpp"
#include "tools/report/verdict.hpp"

namespace sobbo::tools {
namespace {

constexpr std::string_view page = R"html(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style></head>
<body><svg width="0" height="0" aria-hidden="true"><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0V6" stroke="#8a949e"/></pattern></svg>
<main class="sobbo"><h1>{0}</h1>
{2}</main>{3}</body></html>
)html";

std::string title(const Problem& problem, const Search& search) {
  if (!search.desires.empty()) return "The most desirable design";
  if (search.target)
    return fmt::format("The design that brings {} nearest to {}", problem.outcome, *search.target);
  return fmt::format("The design for the {} {}",
                     problem.goal == Goal::minimize ? "lowest" : "highest", problem.outcome);
}

std::string warnings_box(const Row& warnings) {
  if (warnings.empty()) return "";
  std::string html = "<div class='warnings'>\n";
  for (const std::string& warning : warnings)
    html += "<p><b>Warning:</b> " + escaped(warning) + ".</p>\n";
  return html + "</div>\n";
}

std::string answer_box(const Wording& wording) {
  return fmt::format(
      "<div class='answer'>\n<div class='design'>{}</div><div class='outcomes "
      "wide'>{}</div>{}</div>\n",
      html_of(wording.design), html_table(wording.outcomes),
      paragraphs(wording.figures + wording.limits));
}

std::string opening(const Subject& subject, const Wording& wording) {
  const auto [favourable, headline, action] =
      verdict_on(subject.result, subject.problem, subject.search);
  Row plain(subject.result.warnings.size());
  std::ranges::transform(subject.result.warnings, plain.begin(), without_flags);
  return fmt::format("<div class='verdict{}'><h2>{}</h2>{}</div>\n",
                     favourable ? " favourable" : "", escaped(headline),
                     paragraphs(printable(action))) +
         answer_box(wording) + warnings_box(plain);
}

/// All that names a flag.
std::string for_the_analyst(const Result& result, const Wording& wording) {
  Row full = result.warnings;
  std::erase_if(full, [](const std::string& warning) { return without_flags(warning) == warning; });
  return paragraphs(wording.advice) + warnings_box(full);
}

std::string effects_section(const Subject& subject) {
  const Passage table =
      effects_table(subject.effects, outcome_names(subject.result, subject.problem));
  if (table.table.empty()) return "";
  return "<div class='wide'>" + html_of(table) + "</div>\n" +
         paragraphs(
             "A main effect is by how much its change raises the outcome. A "
             "curvature is by how much the outcome in the middle lies above the mean of the two "
             "ends. An interaction "
             "is half of by how much the second change raises the effect of the first.");
}

std::string comparisons(const Wording& wording) {
  std::string html;
  for (const Passage& passage : wording.comparisons) html += html_of(passage);
  return html;
}

}  // namespace

std::string report_page(const Subject& subject, const std::optional<Passage>& reading,
                        std::string_view command) {
  const auto& [problem, search, result, effects, explanation] = subject;
  const Wording wording = word(result, problem, search);
  const std::string saved = paragraphs(
      "This answer comes from a saved model, which keeps neither the runs' outcomes nor how their "
      "file was read. A report made while fitting shows those, and the training.");
  const std::string body =
      opening(subject, wording) + section("comparisons", "Other designs", comparisons(wording)) +
      section("effects", "What each setting does", trace_charts(subject)) +
      section("surface", "The two that matter most", surface_chart(subject)) +
      section("terms", "Main effects and interactions", effects_section(subject)) +
      section("contexts", "Across conditions that you cannot set", context_charts(subject)) +
      section("held-out", "How well the model predicts",
              html_of(wording.origin) + held_out_chart(subject)) +
      section("residuals", "What the runs shared", residual_chart(subject)) +
      section("training", "Training", training_charts(subject)) +
      section("reading", "How the table was read", reading ? html_of(*reading) : saved) +
      section("advice", "For whoever runs sobbo", for_the_analyst(result, wording)) +
      section(
          "command", "To make this again",
          fmt::format("<pre>{}</pre>\n<p>Made by sobbo {}.</p>\n", escaped(command), version()));
  return fmt::format(page, escaped(title(problem, search)), style_sheet, body,
                     profiler_script(subject));
}

std::string answer_card(const Result& result, const Problem& problem, const Search& search) {
  const Wording wording = word(result, problem, search);
  // Jupyter would take two dollar signs for mathematics.
  return fmt::format(
      "<style>{}</style><div class='sobbo tex2jax_ignore mathjax_ignore'>{}{}{}</div>", style_sheet,
      answer_box(wording) + paragraphs(wording.advice) + warnings_box(result.warnings),
      comparisons(wording), html_of(wording.origin));
}

}  // namespace sobbo::tools
