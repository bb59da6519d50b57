#include <fmt/format.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tools/output/layout.hpp"
#include "tools/output/outcomes.hpp"
#include "tools/output/output.hpp"

namespace sobbo::tools {
namespace {

using Json = nlohmann::ordered_json;

/// ASCII only, so that no terminal or code page can misread users' text. The library prints a rare
/// number with more digits than it needs, which would then not be the decimal that meets the rules.
std::string dump(const Json& json) {
  constexpr std::size_t surely_shortest = 15;
  std::istringstream lines(json.dump(2, ' ', true, Json::error_handler_t::replace));
  std::string text;
  for (std::string line; std::getline(lines, line); text += line + "\n") {
    const std::size_t end = line.size() - (line.ends_with(',') ? 1 : 0);
    const std::size_t start = line.rfind(' ') + 1;
    const std::string last = line.substr(start, end - start);
    if (last.size() <= surely_shortest || last.ends_with('"')) continue;
    const std::string shortest = fmt::format("{}", Json::parse(last).get<double>());
    if (shortest.find_first_of(".e") != std::string::npos)
      line.replace(start, last.size(), shortest);
  }
  return text;
}

Json json_of(const std::vector<Setting>& design) {
  Json json = Json::object();
  for (const Setting& setting : design) {
    std::visit([&](const auto& value) { json[setting.name] = value; }, setting.value);
  }
  return json;
}

/// Lists those that are dates, if there are any.
void add_dates(const std::vector<Setting>& settings, Json& json) {
  for (const Setting& setting : settings) {
    if (setting.date) json["dates"][setting.name] = shown(setting);
  }
}

/// An end that is not finite is printed as null.
Json json_of(const Estimate& estimate) {
  return {{"value", estimate.value}, {"low", estimate.low}, {"high", estimate.high}};
}

Json json_of(const std::optional<double>& number) { return number ? Json(*number) : Json(); }

Json json_of(const Latitude& latitude) {
  Json good = latitude.levels.empty() ? Json{{"low", latitude.low}, {"high", latitude.high}}
                                      : Json{{"levels", latitude.levels}};
  if (std::isnan(latitude.low)) good = nullptr;
  Json json = {
      {"about_as_good", good}, {"effect", latitude.effect}, {"importance", latitude.importance}};
  if (latitude.spread) json["spread"] = *latitude.spread;
  return json;
}

/// Adds the keys for those parts of a design's figures that it has.
template <class Design>
void add_figures(const Design& design, Json& json) {
  if (design.candidate) json["candidate_row"] = *design.candidate + 1;
  if (design.desirability) json["desirability"] = json_of(*design.desirability);
  if (design.chance_of_all_limits) json["chance_of_all_limits"] = *design.chance_of_all_limits;
  if (design.risk) json["risk"] = json_of(*design.risk);
  for (const auto& [name, expected, spread] : design.others)
    json["others"][name] = json_of(expected);
  if (design.chance_of_success) json["chance_of_success"] = *design.chance_of_success;
  for (const Limit& limit : design.limits) {
    json["limits"].push_back({{"outcome", limit.outcome},
                              {limit.upper ? "at_most" : "at_least", limit.value},
                              {"chance", limit.chance}});
  }
}

/// Adds those that only a result or a comparison has.
template <class Design>
void add_specifications(const Design& design, const std::string& outcome, Json& json) {
  if (design.spread) json["spread"][outcome] = *design.spread;
  for (const auto& [name, expected, spread] : design.others) {
    if (spread) json["spread"][name] = *spread;
  }
  for (const auto& [name, low, high, chance, desirability, share] : design.specifications) {
    Json& own = json["specifications"][name];
    if (low) own["at_least"] = *low;
    if (high) own["at_most"] = *high;
    own["chance"] = chance;
    if (share) own["share"] = *share;
    if (desirability) own["desirability"] = *desirability;
  }
}

Json json_of(const Term& term, const Row& outcomes) {
  constexpr std::array kinds = {"main", "curvature", "interaction", "context"};
  Json json = {{"kind", kinds.at(static_cast<std::size_t>(term.kind))}};
  for (const auto& [name, from, to, date] : term.changes)
    json["changes"][name] = json_of(std::vector<Setting>{{"from", from}, {"to", to}});
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    Json& own = json["sizes"][outcomes[k]] = json_of(term.sizes[k]);
    own["clear"] = term.clear[k];
    if (!term.context_effects.empty()) own["context_effects"] = term.context_effects[k];
  }
  if (term.middle) json["middle"] = *term.middle;
  json["aliases"] = term.aliases;
  return json;
}

Json json_of(const Comparison& one, const Problem& problem) {
  Json json = {{"design", json_of(one.design)}, {"expected", json_of(one.expected)}};
  add_figures(one, json);
  add_specifications(one, problem.outcome, json);
  json["loss"] = json_of(one.loss);
  return json;
}

void add_comparisons(const Result& result, const Problem& problem, const Search& search,
                     Json& json) {
  if (result.current) json["current"] = json_of(*result.current, problem);
  if (search.alternatives > 0) json["alternatives"] = Json::array();
  for (const Comparison& one : result.alternatives)
    json["alternatives"].push_back(json_of(one, problem));
  for (const Comparison& one : result.trade_off) json["trade_off"].push_back(json_of(one, problem));
  for (const auto& [context, weight, best] : result.adapted) {
    Json row = {{"context", json_of(context)}, {"weight", weight}};
    row.update(json_of(best, problem));
    json["adapted"].push_back(row);
  }
  if (result.adapting_gain) json["adapting_gain"] = json_of(*result.adapting_gain);
}

const char* key_of(Edge edge) {
  switch (edge) {
    case Edge::lower_bound: return "lower_bound";
    case Edge::upper_bound: return "upper_bound";
    case Edge::lowest_tested: return "lowest_tested";
    case Edge::highest_tested: return "highest_tested";
    case Edge::constraint: return "constraint";
    default: return "tested_region";
  }
}

}  // namespace

std::string to_json(const Result& result, const Problem& problem, const Search& search,
                    const std::vector<Term>& effects) {
  const Summary& summary = result.summary;
  Json edges = Json::object();
  for (const Setting& setting : result.design) {
    if (setting.edge != Edge::none) edges[setting.name] = key_of(setting.edge);
  }
  Json settings = Json::object();
  for (std::size_t i = 0; i < result.latitudes.size(); ++i)
    settings[result.design[i].name] = json_of(result.latitudes[i]);
  Json fits = Json::array();
  for (const Fit& fit : summary.fits) {
    fits.push_back({{"method", name(fit.method)},
                    {"steps", fit.steps},
                    {"held_out_error", json_of(fit.held_out_error)},
                    {"weight", fit.weight}});
  }
  Json json = {{"design", json_of(result.design)},
               {"at_bound", edges},
               {"outcome", problem.outcome},
               {"goal", problem.goal == Goal::minimize ? "minimize" : "maximize"},
               {"expected", json_of(result.expected)},
               {"gain", json_of(result.gain)},
               {"average_past_run", summary.average_outcome},
               {"baseline", result.baseline},
               {"settings", settings}};
  add_dates(result.design, json);
  if (!result.hints.empty()) json["hints"] = result.hints;
  if (search.target) json.update({{"goal", "target"}, {"target", *search.target}});
  if (!search.constraints.empty()) json["constraints"] = search.constraints;
  if (summary.gain_in_doubt) json["gain_in_doubt"] = true;
  if (!search.desires.empty()) json["goal"] = "desire";
  add_figures(result, json);
  add_specifications(result, problem.outcome, json);
  if (result.attainable_chance) json["attainable_chance"] = *result.attainable_chance;
  add_comparisons(result, problem, search, json);
  json["effects"] = Json::array();
  for (const Term& term : effects)
    json["effects"].push_back(json_of(term, outcome_names(result, problem)));
  json.update({{"method", name(summary.method)},
               {"fits", fits},
               {"held_out_error", json_of(summary.held_out_error)},
               {"baseline_error", json_of(summary.baseline_error)},
               {"rows", {{"read", summary.rows_read}, {"used", summary.rows_used}}},
               {"assumptions", summary.assumptions},
               {"warnings", result.warnings}});
  if (summary.effective_rows) json["rows"]["effective"] = *summary.effective_rows;
  return dump(json);
}

std::string to_json(const Suggestions& found, const Problem& problem, const Search& /*search*/) {
  constexpr std::array purposes = {"cover", "improve", "explore", "confirm", "new_level"};
  Json json = {{"suggestions", Json::array()}, {"outcome", problem.outcome}};
  for (const Suggestion& run : found.runs) {
    Json own = {{"design", json_of(run.design)}};
    if (!run.context.empty()) own["context"] = json_of(run.context);
    add_dates(run.design, own);
    add_dates(run.context, own);
    own["purpose"] = purposes.at(static_cast<std::size_t>(run.purpose));
    if (run.expected) own["expected"] = json_of(*run.expected);
    add_figures(run, own);
    json["suggestions"].push_back(own);
  }
  if (found.best_tested) (json["best_tested"] = json_of(*found.best_tested, problem)).erase("loss");
  if (found.expected_gain) {
    json.update(
        {{"expected_gain", *found.expected_gain}, {"unlikely_to_pay", found.unlikely_to_pay}});
  }
  json["warnings"] = found.warnings;
  return dump(json);
}

std::string to_json(const Predictions& predictions, const Problem& problem) {
  Json rows = Json::array();
  for (const Prediction& prediction : predictions.rows) {
    Json gradient = Json::object();
    for (std::size_t i = 0; i < prediction.design.size(); ++i) {
      if (const auto slope = prediction.gradient[i]) gradient[prediction.design[i].name] = *slope;
    }
    rows.push_back({{"design", json_of(prediction.design)},
                    {"expected", json_of(prediction.expected)},
                    {"gradient", gradient}});
    add_dates(prediction.design, rows.back());
    for (const auto& [name, expected, spread] : prediction.others)
      rows.back()["others"][name] = json_of(expected);
    if (const std::optional<double> chance = prediction.chance_of_success)
      rows.back()["chance_of_success"] = *chance;
    if (const std::optional<Estimate> run = prediction.new_run) {
      const Json estimate = json_of(*run);
      rows.back().update({{"context", json_of(prediction.context)}, {"new_run", estimate}});
    }
  }
  return dump(
      {{"outcome", problem.outcome}, {"predictions", rows}, {"warnings", predictions.warnings}});
}

std::string to_json(const TableFile& file, const Inspection& inspection) {
  constexpr std::size_t most_listed = 1000;
  const auto head = [&](const auto& list) {
    return std::span(list).first(std::min(list.size(), most_listed));
  };
  Json columns = Json::array();
  for (const ColumnFacts& facts : inspection.columns) {
    Json column = {{"name", facts.name}, {"kind", facts.kind}, {"missing", facts.missing.size()}};
    for (const std::size_t row : head(facts.missing)) {
      if (facts.used) column["missing_at"].push_back(file.table.where(row));
    }
    if (facts.kind == "number") column.update({{"low", facts.low}, {"high", facts.high}});
    if (!facts.form.empty()) column["form"] = facts.form;
    if (!facts.placeholders.empty()) column["placeholders"] = facts.placeholders;
    for (const std::string& level : head(facts.levels)) column["levels"].push_back(level);
    if (!facts.problem.empty()) column["problem"] = facts.problem;
    columns.push_back(column);
  }
  return dump({{"encoding", file.encoding},
               {"sheet", file.sheet.empty() ? Json() : Json(file.sheet)},
               {"separator", std::string(1, file.separator)},
               {"header_line", file.header_line > 0 ? Json(file.header_line) : Json()},
               {"rows", {{"read", file.table.rows()}, {"used", inspection.complete_rows}}},
               {"columns", columns},
               {"notes", file.notes},
               {"warnings", inspection.warnings}});
}

std::string to_json(const std::vector<DeviceReport>& reports,
                    const std::vector<std::string>& missing) {
  Json rows = Json::array();
  for (const DeviceReport& report : reports) {
    rows.push_back({{"device", report.device},
                    {"instruction_set", report.instruction_set},
                    {"threads", report.threads},
                    {"failed_kernels", report.failed_kernels}});
    if (report.route.empty()) continue;
    rows.back()["card"] = report.card;
    rows.back()["route"] = report.route;
  }
  return dump({{"version", version()}, {"devices", rows}, {"missing", missing}});
}

}  // namespace sobbo::tools
