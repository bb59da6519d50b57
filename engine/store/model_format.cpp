// A model as JSON. The keys are spelt out, so that renaming a member cannot change the format.
#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/store/consistency.hpp"
#include "engine/store/envelope.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo {
namespace engine {
namespace {

using Json = nlohmann::json;

template <class Enum>
using Names = std::vector<std::pair<Enum, std::string_view>>;

Names<Method> names_of(Method /*tag*/) {
  Names<Method> names = {{Method::automatic, name(Method::automatic)},
                         {Method::gp, name(Method::gp)}};
  for (const Learner* learner : learners)
    names.emplace_back(learner->method, name(learner->method));
  return names;
}

Names<const Learner*> names_of(const Learner* /*tag*/) {
  Names<const Learner*> names;
  for (const Learner* learner : learners) names.emplace_back(learner, name(learner->method));
  return names;
}

Names<kernels::Activation> names_of(kernels::Activation /*tag*/) {
  return {{kernels::Activation::relu, "relu"}, {kernels::Activation::silu, "silu"}};
}

Names<gp::Kind> names_of(gp::Kind /*tag*/) {
  using enum gp::Kind;
  return {{level, "level"}, {two_valued, "two_valued"}, {number, "number"}};
}

Names<Start> names_of(Start /*tag*/) {
  return {{Start::both, "both"}, {Start::random, "random"}, {Start::greedy, "greedy"}};
}

Names<Risk> names_of(Risk /*tag*/) {
  return {{Risk::mean, "mean"}, {Risk::cvar, "cvar"}, {Risk::worst, "worst"}};
}

Names<Goal> names_of(Goal /*tag*/) {
  return {{Goal::minimize, "minimize"}, {Goal::maximize, "maximize"}};
}

template <class Value, class Type>
concept Is = std::same_as<std::remove_const_t<Value>, Type>;

/// Calls `field(key, member)` for each member of a record: one list serves writing and reading.
template <class Record, class Field>
void for_fields(Record& r, Field field) {
  if constexpr (Is<Record, Model::State>) {
    field("design", r.encoding.design);
    field("context", r.encoding.context);
    field("outcome", r.encoding.outcome);
    field("outcome_mean", r.encoding.mean);
    field("outcome_scale", r.encoding.scale);
    for_fields(r.ensemble, field);
    field("noise", r.noise);
    field("apparent_limit", r.apparent_limit);
    field("contexts", r.contexts.inputs);
    field("context_weights", r.contexts.weights);
    field("tested_designs", r.tested.inputs);
    field("tested_runs", r.tested.runs);
    field("others", r.others);
    for_fields(r.search, field);
    field("seed", r.seed);
    field("method", r.summary.method);
    field("fits", r.summary.fits);
    field("rows_read", r.summary.rows_read);
    field("rows_used", r.summary.rows_used);
    field("held_out_error", r.summary.held_out_error);
    field("baseline_error", r.summary.baseline_error);
    field("warnings", r.warnings);
  } else if constexpr (Is<Record, Ensemble>) {
    field("networks", r.networks);
    field("network_weights", r.weights);
    field("process", r.process);
    field("trust", r.trust);
    field("low_tail", r.low_tail);
    field("high_tail", r.high_tail);
    field("shows_signal", r.shows_signal);
  } else if constexpr (Is<Record, OtherModel>) {
    field("outcome", r.name);
    field("outcome_mean", r.mean);
    field("outcome_scale", r.scale);
    for_fields(r.ensemble, field);
    field("noise", r.noise);
    field("rows_used", r.rows);
  } else if constexpr (Is<Record, Search>) {
    field("bounds", r.bounds);
    field("starts", r.starts);
    field("start", r.start);
    field("caution", r.caution);
    field("steps", r.steps);
    field("fixed", r.fixed);
    field("only_seen", r.only_seen);
    field("candidates", r.candidates);
    field("constraints", r.constraints);
    field("chance", r.chance);
    field("target", r.target);
    field("risk", r.risk);
    field("risk_level", r.risk_level);
    field("given_contexts", r.contexts);
    field("weight_column", r.weights);
    field("alternatives", r.alternatives);
    field("current", r.current);
    field("trade_off", r.trade_off);
    field("adapt_to", r.adapt_to);
  } else if constexpr (Is<Record, Step>) {
    field("name", r.name);
    field("size", r.size);
  } else if constexpr (Is<Record, Assignment>) {
    field("name", r.name);
    field("value", r.value);
  } else if constexpr (Is<Record, TradeOff>) {
    field("outcome", r.outcome);
    field("goal", r.goal);
  } else if constexpr (Is<Record, Column>) {
    field("name", r.name);
    field("values", r.values);
    field("labels", r.labels);
  } else if constexpr (Is<Record, FittedNetwork>) {
    field("method", r.learner);
    field("inputs", r.shape.inputs);
    field("outputs", r.shape.outputs);
    field("width", r.shape.width);
    field("depth", r.shape.depth);
    field("activation", r.shape.activation);
    field("weights", r.weights);
    field("anchor", r.anchor);
    field("offset", r.offset);
    field("nodes", r.nodes);
    field("stand_in_contexts", r.stand_ins.inputs);
    field("stand_in_weights", r.stand_ins.weights);
  } else if constexpr (Is<Record, gp::Process>) {
    field("kinds", r.basis.kinds);
    field("design_inputs", r.basis.design_inputs);
    field("waves", r.basis.waves);
    field("anchors", r.anchors);
    field("repeats", r.repeats);
    field("precision", r.precision);
    field("members", r.members);
  } else if constexpr (Is<Record, gp::Member>) {
    field("additive", r.kernel.additive);
    field("pair", r.kernel.pair);
    field("joint", r.kernel.joint);
    field("sharpness", r.kernel.sharpness);
    field("noise", r.kernel.noise);
    field("noise_trend", r.kernel.noise_trend);
    field("batch_noise", r.kernel.batch_noise);
    field("weights", r.weights);
  } else if constexpr (Is<Record, Fit>) {
    field("method", r.method);
    field("steps", r.steps);
    field("held_out_error", r.held_out_error);
    field("weight", r.weight);
  } else {
    static_assert(Is<Record, Variable> || Is<Record, Bound>);
    field("name", r.name);
    field("low", r.low);
    field("high", r.high);
    if constexpr (Is<Record, Variable>) {
      field("levels", r.levels);
      field("knee", r.knee);
      field("seen", r.seen);
    }
  }
}

template <class Value>
concept Plain = std::is_arithmetic_v<Value> || Is<Value, std::string>;

template <class Value>
concept Named = std::is_enum_v<Value> || std::is_pointer_v<Value>;

template <class Value>
concept Optional = std::same_as<Value, std::optional<typename Value::value_type>>;

using Cell = decltype(Assignment::value);

template <class Value>
Json write(const Value& value) {
  Json json;
  if constexpr (Plain<Value>) {
    json = value;
  } else if constexpr (Named<Value>) {
    for (const auto& [known, text] : names_of(value)) {
      if (known == value) json = text;
    }
  } else if constexpr (Optional<Value>) {
    if (value) json = write(*value);
  } else if constexpr (Is<Value, Cell>) {
    std::visit([&](const auto& held) { json = held; }, value);
  } else if constexpr (Is<Value, Table>) {
    json = write(value.columns());
  } else if constexpr (Is<Value, Matrix>) {
    for (size_t row = 0; row < value.rows(); ++row) json.push_back(write(value.row(row)));
  } else if constexpr (std::ranges::range<Value>) {
    json = Json::array();
    for (const auto& item : value) json.push_back(write(item));
  } else {
    for_fields(value, [&](const char* key, const auto& member) { json[key] = write(member); });
  }
  return json;
}

Matrix read_matrix(const Json& json) {
  Matrix matrix(0, json.is_null() ? 0 : json.at(0).size());
  for (const Json& row : json) {
    if (row.size() != matrix.cols())
      refuse("the model is damaged: a matrix has rows of two lengths");
    matrix.append(row.get<std::vector<double>>());
  }
  return matrix;
}

template <class Value>
void read(const Json& json, Value& value) {
  if constexpr (Plain<Value>) {
    if (std::is_integral_v<Value> && !Is<Value, bool> && !json.is_number_unsigned())
      refuse("the model is damaged: a count is no whole number");
    json.get_to(value);
  } else if constexpr (Named<Value>) {
    const auto names = names_of(value);
    const auto text = json.get<std::string>();
    const auto found = std::ranges::find(names, text, &Names<Value>::value_type::second);
    if (found == names.end())
      refuse("the model names {}, which this sobbo does not know", quote(text));
    value = found->first;
  } else if constexpr (Optional<Value>) {
    if (!json.is_null()) read(json, value.emplace());
  } else if constexpr (Is<Value, Cell>) {
    value = json.is_string() ? Cell(json.get<std::string>()) : Cell(json.get<double>());
  } else if constexpr (Is<Value, Table>) {
    std::vector<Column> columns;
    read(json, columns);
    for (Column& column : columns) value.add(std::move(column));
  } else if constexpr (Is<Value, Matrix>) {
    value = read_matrix(json);
  } else if constexpr (std::ranges::range<Value>) {
    for (const Json& item : json.get_ref<const Json::array_t&>()) read(item, value.emplace_back());
  } else {
    for_fields(value, [&](const char* key, auto& member) { read(json.at(key), member); });
  }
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

/// Version 1 searched with no caution. Its held-out error, if it has one, stands in for the noise.
void upgrade_from_version_1(Json& model) {
  model["caution"] = 0.0;
  model["noise"] = 0.0;
  for (const Json& fit : model.at("fits")) {
    const Json& error = fit.at("held_out_error");
    if (fit.at("weight") == 1 && !error.is_null())
      model["noise"] = std::pow(error.get<double>() / model.at("outcome_scale").get<double>(), 2);
  }
}

/// Version 2 had one network and no process.
void upgrade_from_version_2(Json& model) {
  model["networks"] = Json::array({model.at("network")});
  model["network_weights"] = Json::array({1.0});
  model["process"] = write(gp::Process{});
  model["trust"] = 1.0;
  model["shows_signal"] = true;
  model["low_tail"] = model["high_tail"] = normal_95;
  model["held_out_error"] = model["baseline_error"] = model["apparent_limit"] = nullptr;
  for (const Json& fit : model.at("fits")) {
    if (fit.at("weight") == 1) model["held_out_error"] = fit.at("held_out_error");
  }
}

/// Version 3 had one outcome, and its search only bounds and starts.
void upgrade_from_version_3(Json& model) {
  Json defaults = write(Search{});
  defaults["others"] = Json::array();
  defaults.update(model);
  model = std::move(defaults);
  for (const char* role : {"design", "context"}) {
    for (Json& variable : model.at(role)) variable["seen"] = Json::array();
  }
}

/// Version 4 ran each network on all of the nodes and contexts.
void upgrade_from_version_4(Json& model) {
  const auto upgrade = [](Json& outcome) {
    for (Json& network : outcome.at("networks")) {
      network["nodes"] = 0U;
      network["stand_in_contexts"] = nullptr;
      network["stand_in_weights"] = Json::array();
    }
  };
  upgrade(model);
  for (Json& other : model.at("others")) upgrade(other);
}

/// Before version 4, the tested designs were the only record of each column's values.
void recover_seen_values(Model::State& state) {
  std::vector<Variable>& design = state.encoding.design;
  std::vector<std::vector<double>> columns(design.size());
  for (size_t row = 0; row < state.tested.inputs.rows(); ++row) {
    const std::vector<double> plain = recover(design, state.tested.inputs.row(row));
    for (size_t i = 0; i < plain.size(); ++i) columns[i].push_back(plain[i]);
  }
  for (size_t i = 0; i < design.size(); ++i) {
    if (!is_category(design[i])) design[i].seen = seen_values(std::move(columns[i]));
  }
}

}  // namespace
}  // namespace engine

std::string Model::to_bytes() const { return engine::seal(engine::write(*state_).dump()); }

Model Model::from_bytes(std::string_view bytes) {
  const auto state = std::make_shared<State>();
  const auto [version, body] = engine::unseal(bytes);
  engine::check_depth(body);
  try {
    engine::Json json = engine::Json::parse(body);
    if (version == 1) engine::upgrade_from_version_1(json);
    if (version <= 2) engine::upgrade_from_version_2(json);
    if (version <= 3) engine::upgrade_from_version_3(json);
    if (version <= 4) engine::upgrade_from_version_4(json);
    engine::read(json, *state);
  } catch (const engine::Json::exception& error) {
    engine::refuse("the model is damaged: {}", error.what());
  }
  state->summary.average_outcome = state->encoding.mean;
  engine::check_consistency(*state);
  if (version <= 3) engine::recover_seen_values(*state);
  return Model(state);
}

}  // namespace sobbo
