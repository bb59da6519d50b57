// A model as JSON: see docs/files.md. A key that is added as `optional` needs no new version.
#include "engine/api/upgrade.hpp"
#include "engine/constraints/checked_search.hpp"
#include "engine/options/description.hpp"
#include "engine/support/envelope.hpp"
#include "engine/support/limits.hpp"

namespace sobbo {
namespace engine {

// NOLINTBEGIN(misc-use-internal-linkage): `Archive` finds these by their arguments
void serialize(const Archive& archive, Bound& bound) {
  archive.required("name", bound.name);
  archive.required("low", bound.low);
  archive.required("high", bound.high);
}

void serialize(const Archive& archive, Step& step) {
  archive.required("name", step.name);
  archive.required("size", step.size);
  archive.optional("from", step.from);
}

void serialize(const Archive& archive, Desire& desire) {
  archive.required("name", desire.name);
  archive.optional("low", desire.low);
  archive.required("ideal", desire.ideal);
  archive.optional("high", desire.high);
  archive.required("weight", desire.weight);
}

void serialize(const Archive& archive, Tolerance& tolerance) {
  archive.required("name", tolerance.name);
  archive.required("deviation", tolerance.deviation);
}

void serialize(const Archive& archive, Assignment& assignment) {
  archive.required("name", assignment.name);
  if (archive.loading && archive.at("value").json.is_string()) assignment.value = std::string();
  std::visit([&](auto& held) { archive.required("value", held); }, assignment.value);
}

void serialize(const Archive& archive, TradeOff& trade_off) {
  archive.required("outcome", trade_off.outcome);
  archive.required("goal", trade_off.goal, "minimize|maximize");
}

void serialize(const Archive& archive, Column& column) {
  archive.required("name", column.name);
  archive.at("values").each(column.values, [](const Archive& own, double& cell) {
    if (own.loading) cell = std::nan("");  // a missing cell is saved as null
    if (!own.loading || !own.json.is_null()) own.transfer(cell);
  });
  archive.optional("labels", column.labels);
}

void serialize(const Archive& archive, Table& table) {
  std::vector<Column> columns = std::exchange(table, {}).columns();
  archive.transfer(columns);
  for (Column& column : columns) table.add(std::move(column));
}

void serialize(const Archive& archive, Descriptors& descriptors) {
  archive.required("name", descriptors.name);
  archive.required("table", descriptors.table);
}

void serialize(const Archive& archive, Replicates& replicates) {
  archive.required("name", replicates.name);
  archive.required("columns", replicates.columns);
}

// To pass over an option from a later sobbo would be to answer another question.
void serialize(const Archive& archive, Search& search) {
  nlohmann::json::object_t unknown = archive.loading ? archive.json : nlohmann::json::object();
  for_search_options([&](auto member, const Option& option) {
    archive.optional(option.key, search.*member, option.value);
    unknown.erase(std::string(option.key));
  });
  if (unknown.empty()) return;
  refuse("the model's search has the option {}; use a newer sobbo", quote(unknown.begin()->first));
}

void serialize(const Archive& archive, Variable& variable) {
  auto& [name, levels, low, high, knee, seen, idle_levels, parent, untried, unknown, descriptors,
         describes, dates] = variable;
  archive.required("name", name);
  archive.required("low", low);
  archive.required("high", high);
  archive.required("knee", knee);
  archive.optional("levels", levels);
  archive.optional("seen", seen);
  archive.optional("dates", dates);
  archive.optional("idle_levels", idle_levels);
  if (!idle_levels.empty()) archive.required("parent", parent);
  archive.optional("untried", untried);
  archive.optional("unknown", unknown);
  if (archive.loading || descriptors.cols() > 0) archive.optional("descriptors", descriptors);
  const bool rising = std::ranges::adjacent_find(untried, std::greater_equal()) == untried.end();
  require_sound(untried.empty() ||
                    (rising && untried.size() < levels.size() && untried.back() < levels.size()),
                "levels");
  require_sound(std::ranges::includes(untried, unknown) && std::ranges::is_sorted(unknown),
                "levels");
  require_sound(descriptors == Matrix() ||
                    (descriptors.rows() == levels.size() && levels.size() > untried.size() + 1 &&
                     descriptors.cols() <= limits::inputs),
                "descriptors");
  require_sound(is_category(variable) ? low == 0 && high == static_cast<double>(levels.size() - 1)
                                      : low <= high && knee >= 0 && std::ranges::is_sorted(seen),
                "columns");
}

void serialize(const Archive& archive, Fit& fit) {
  archive.required("method", fit.method, method_names());
  archive.required("steps", fit.steps);
  archive.required("weight", fit.weight);
  archive.optional("held_out_error", fit.held_out_error);
}

void serialize(const Archive& archive, ColumnScale& scale) {
  archive.required("name", scale.name);
  archive.required("scale", scale.scale, "linear|log");
}

void serialize(const Archive& archive, OutcomeRange& range) {
  archive.required("name", range.name);
  archive.optional("low", range.low);
  archive.optional("high", range.high);
}

void serialize(const Archive& archive, WildRun& run) {
  archive.required("design", run.design);
  archive.required("residual", run.residual);
  archive.required("credit", run.credit);
  archive.required("threat", run.threat);
  archive.required("reach", run.reach);
  archive.required("place", run.place);
  require_sound(run.credit >= 0 && run.threat >= 0 && run.credit + run.threat <= 1 && run.reach > 0,
                "wild runs");
}
// NOLINTEND(misc-use-internal-linkage)

namespace {

void serialize_parts(const Archive& list, std::vector<Part>& parts, const Encoding& encoding) {
  double weights = 0;
  double stacked = 0;
  list.each(parts, [&](const Archive& archive, Part& part) {
    archive.required("method", part.method, method_names());
    archive.required("share", part.weight);
    archive.required("stacking_share", part.stacking_weight);
    archive.optional("own_effects", part.own_effects);
    require_sound(part.method != Method::automatic && part.weight >= 0 && part.stacking_weight >= 0,
                  "parts");

    if (archive.loading) part.surrogate = learner_of(part.method).blank(part.method);
    part.surrogate->serialize(archive, encoding);
    weights += part.weight;
    stacked += part.stacking_weight;
  });
  require_sound(std::abs(weights - 1) < 1e-8 && std::abs(stacked - 1) < 1e-8, "methods' shares");
  for (const Part& part : std::span(parts).first(parts.size() - 1))
    require_sound(!learner_of(part.method).bayesian, "parts");
}

void serialize_outcome(const Archive& archive, OutcomeModel& model, const Encoding& encoding) {
  Summary& summary = model.summary;
  archive.required("outcome", model.name);
  archive.optional("columns", model.columns);
  model.scale.serialize(archive);
  serialize_parts(archive.at("parts"), model.parts, embedding_of(encoding, false).inner);
  archive.required("noise", model.noise);
  archive.required("method", summary.method, method_names());
  archive.required("fits", summary.fits);
  archive.required("rows_read", summary.rows_read);
  archive.required("rows_used", summary.rows_used);
  archive.optional("held_out_error", summary.held_out_error);
  archive.optional("baseline_error", summary.baseline_error);
  archive.optional("low_tail", model.low_tail);
  archive.optional("high_tail", model.high_tail);
  archive.optional("calibration", model.calibration);
  archive.optional("pessimism", model.pessimism);
  archive.optional("shows_signal", model.shows_signal);
  archive.optional("apparent_limit", model.apparent_limit);
  archive.optional("assumptions", summary.assumptions);
  archive.optional("own_designs", model.own_designs);
  archive.optional("wild_runs", model.wild);
  archive.optional("baseline", model.baseline);
  archive.optional("effective_rows", summary.effective_rows);
  archive.optional("gain_in_doubt", summary.gain_in_doubt);
  require_sound(model.scale.is_sound() && (!model.pessimism || has_intervals(model)), "scales");
  if (archive.loading) summary.average_outcome = model.scale.to_user(0);
  archive.optional("average_outcome", summary.average_outcome);
  const size_t design = input_count(encoding.design);
  for (const Part& part : model.parts) {
    require_sound(
        part.own_effects.empty() || (part.own_effects.size() <= model.own_designs.rows() &&
                                     model.own_designs.cols() == design),
        "own effects");
  }
  for (const WildRun& run : model.wild) require_sound(run.design.size() == design, "wild runs");
  require_sound(summary.rows_used > 0 && model.noise >= 0 && std::isfinite(model.noise) &&
                    model.calibration > 0 && model.pessimism.value_or(0) >= 0 &&
                    model.low_tail >= 0 && model.high_tail >= 0,
                "fits");
}

bool is_sound(const Matrix& rows, const Numbers& weights, size_t cols) {
  return rows.rows() > 0 && rows.rows() == weights.size() && rows.cols() == cols &&
         std::ranges::min(weights) > 0;
}

void check_parents(const Encoding& encoding) {
  const std::vector<Variable>& design = encoding.design;
  for (const Variable& variable : design) {
    for (const size_t level : variable.idle_levels) {
      require_sound(variable.parent < design.size() && is_category(design[variable.parent]) &&
                        level < input_count(design[variable.parent]) &&
                        design[variable.parent].idle_levels.empty(),
                    "columns");
    }
  }
  for (const Variable& variable : encoding.context)
    require_sound(variable.idle_levels.empty(), "columns");
}

/// What a table shows beside its outcomes: its groups and times, its failures and its ground.
void serialize_history(const Archive& archive, Model::State& state) {
  archive.optional("group", state.declared.group);
  archive.optional("time", state.declared.time);
  if (!state.declared.time.empty()) {
    archive.required("first_time", state.period.start);
    archive.required("last_time", state.period.end);
  }
  archive.optional("failed", state.declared.failed);
  archive.optional("usual_success", state.usual_success);
  require_sound(
      state.period.start < state.period.end && (!state.usual_success || state.outcomes.size() > 1),
      "outcomes");
  auto& [inputs, following, followed] = state.past;
  archive.optional("followed_contexts", followed);
  if (followed.empty()) return;
  archive.required("following_settings", following);
  archive.required("past_runs", inputs);
  require_sound(!following.empty() && std::ranges::max(following) < state.encoding.design.size() &&
                    std::ranges::max(followed) < state.encoding.context.size() &&
                    inputs.cols() == input_count(all_columns(state.encoding)),
                "past runs");
}

void serialize_state(const Archive& archive, Model::State& state) {
  archive.required("design", state.encoding.design);
  archive.required("context", state.encoding.context);
  const size_t design = input_count(state.encoding.design);
  const size_t context = input_count(state.encoding.context);
  require_sound(design > 0 && design + context <= limits::inputs, "columns");
  check_parents(state.encoding);
  require_sound(input_count(embedding_of(state.encoding, false).inner.design) > 0, "levels");
  archive.at("outcomes").each(state.outcomes, [&](const Archive& own, OutcomeModel& model) {
    serialize_outcome(own, model, state.encoding);
  });
  archive.required("contexts", state.contexts.inputs);
  archive.required("context_weights", state.contexts.weights);
  archive.required("tested_designs", state.tested.inputs);
  archive.required("tested_runs", state.tested.runs);
  archive.required("search", state.search);
  archive.required("seed", state.seed);
  archive.optional("scales", state.declared.scales);
  archive.optional("ranges", state.declared.ranges);
  archive.optional("standard_error", state.declared.standard_error);
  archive.optional("descriptors", state.declared.descriptors);
  archive.optional("replicates", state.declared.replicates);
  archive.optional("warnings", state.warnings);
  require_sound(!state.outcomes.empty() && !state.outcomes[0].summary.fits.empty(), "outcomes");
  require_sound(is_sound(state.contexts.inputs, state.contexts.weights, context), "contexts");
  require_sound(is_sound(state.tested.inputs, state.tested.runs, design), "tested designs");
  serialize_history(archive, state);
}

/// The library copies a value by recursion, which a deep one would take past the stack.
void check_depth(std::string_view json) {
  constexpr int deepest = 16;
  int depth = 0;
  bool quoted = false;
  for (size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '"') quoted = !quoted;
    if (quoted && json[i] == '\\') ++i;
    if (quoted) continue;
    if (json[i] == ']' || json[i] == '}') depth = std::max(0, depth - 1);
    if (json[i] == '[' || json[i] == '{') ++depth;
    if (depth > deepest) refuse("the model is damaged: it is nested too deeply");
  }
}

}  // namespace
}  // namespace engine

std::string Model::to_bytes() const {
  nlohmann::json json;
  State copy = *state_;
  engine::serialize_state({json, false}, copy);
  return engine::seal(json.dump());
}

Model Model::from_bytes(std::string_view bytes) {
  const auto state = std::make_shared<State>();
  const auto [version, body] = engine::unseal(bytes);
  engine::check_depth(body);
  try {
    nlohmann::json json = nlohmann::json::parse(body);
    engine::upgrade(json, version);
    engine::serialize_state({json, true}, *state);
  } catch (const nlohmann::json::exception& error) {
    engine::refuse("the model is damaged: {}", error.what());
  }
  engine::check_search(state->search, *state);
  if (version <= 3) engine::recover_seen_values(*state);
  return Model(state);
}

}  // namespace sobbo
