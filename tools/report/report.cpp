#include "tools/report/report.hpp"

#include <fmt/format.h>

#include "sobbo/devices.hpp"
#include "tools/report/html.hpp"

namespace sobbo::tools {
namespace {

constexpr std::string_view page = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style></head>
<body><main class="sobbo"><h1>{0}</h1>
{2}</main></body></html>
)";

std::string title(const Problem& problem, const Search& search) {
  if (search.target)
    return fmt::format("The design that brings {} nearest to {}", problem.outcome, *search.target);
  return fmt::format("The design for the {} {}",
                     problem.goal == Goal::minimize ? "lowest" : "highest", problem.outcome);
}

std::string opening(const Wording& wording, const Row& warnings) {
  std::string html = "<div class='answer'>\n" + html_of(wording.answer) + "</div>\n";
  if (warnings.empty()) return html;
  html += "<div class='warnings'>\n";
  for (const std::string& warning : warnings)
    html += "<p><b>Warning:</b> " + escaped(warning) + ".</p>\n";
  return html + "</div>\n";
}

std::string comparisons(const Wording& wording) {
  std::string html;
  for (const Passage& passage : wording.comparisons) html += html_of(passage);
  return html;
}

}  // namespace

std::string report_page(const Subject& subject, const std::optional<Passage>& reading,
                        std::string_view command) {
  const auto& [problem, search, result, explanation] = subject;
  const Wording wording = word(result, problem, search);
  const std::string saved = paragraphs(
      "This answer comes from a saved model, which keeps neither the runs' outcomes nor how their "
      "file was read. A report made while fitting shows those, and the training.");
  const std::string body =
      opening(wording, result.warnings) +
      paragraphs(
          "These are estimates from past runs. Confirm the design with a run before you rely on "
          "it.") +
      section("comparisons", "Other designs", comparisons(wording)) +
      section("effects", "What each setting does", effect_charts(subject)) +
      section("surface", "The two that matter most", surface_chart(subject)) +
      section("contexts", "Across conditions that you cannot set", context_charts(subject)) +
      section("held-out", "How well the model predicts",
              html_of(wording.origin) + held_out_chart(subject)) +
      section("residuals", "What the runs shared", residual_chart(subject)) +
      section("training", "Training", training_charts(subject)) +
      section("reading", "How the table was read", reading ? html_of(*reading) : saved) +
      section(
          "command", "To make this again",
          fmt::format("<pre>{}</pre>\n<p>Made by sobbo {}.</p>\n", escaped(command), version()));
  return fmt::format(page, escaped(title(problem, search)), style_sheet, body);
}

std::string answer_card(const Result& result, const Problem& problem, const Search& search) {
  const Wording wording = word(result, problem, search);
  // Jupyter would take two dollar signs for mathematics.
  return fmt::format(
      "<style>{}</style><div class='sobbo tex2jax_ignore mathjax_ignore'>{}{}{}</div>", style_sheet,
      opening(wording, result.warnings), comparisons(wording), html_of(wording.origin));
}

}  // namespace sobbo::tools
