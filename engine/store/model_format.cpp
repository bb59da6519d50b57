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
    field("networks", r.ensemble.networks);
    field("network_weights", r.ensemble.weights);
    field("process", r.ensemble.process);
    field("trust", r.ensemble.trust);
    field("low_tail", r.ensemble.low_tail);
    field("high_tail", r.ensemble.high_tail);
    field("shows_signal", r.ensemble.shows_signal);
    field("noise", r.noise);
    field("apparent_limit", r.apparent_limit);
    field("contexts", r.contexts.inputs);
    field("context_weights", r.contexts.weights);
    field("tested_designs", r.tested.inputs);
    field("tested_runs", r.tested.runs);
    field("bounds", r.search.bounds);
    field("starts", r.search.starts);
    field("start", r.search.start);
    field("caution", r.search.caution);
    field("seed", r.seed);
    field("method", r.summary.method);
    field("fits", r.summary.fits);
    field("rows_read", r.summary.rows_read);
    field("rows_used", r.summary.rows_used);
    field("held_out_error", r.summary.held_out_error);
    field("baseline_error", r.summary.baseline_error);
    field("warnings", r.warnings);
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
    }
  }
}

template <class Value>
concept Plain = std::is_arithmetic_v<Value> || Is<Value, std::string>;

template <class Value>
concept Named = std::is_enum_v<Value> || std::is_pointer_v<Value>;

template <class Value>
Json write(const Value& value) {
  Json json;
  if constexpr (Plain<Value>) {
    json = value;
  } else if constexpr (Named<Value>) {
    for (const auto& [known, text] : names_of(value)) {
      if (known == value) json = text;
    }
  } else if constexpr (Is<Value, std::optional<double>>) {
    if (value) json = *value;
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
  } else if constexpr (Is<Value, std::optional<double>>) {
    if (!json.is_null()) value = json.get<double>();
  } else if constexpr (Is<Value, Matrix>) {
    value = Matrix(0, json.is_null() ? 0 : json.at(0).size());
    for (const Json& row : json) {
      if (row.size() != value.cols())
        refuse("the model is damaged: a matrix has rows of two lengths");
      value.append(row.get<std::vector<double>>());
    }
  } else if constexpr (std::ranges::range<Value>) {
    for (const Json& item : json.get_ref<const Json::array_t&>()) read(item, value.emplace_back());
  } else {
    for_fields(value, [&](const char* key, auto& member) { read(json.at(key), member); });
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

}  // namespace
}  // namespace engine

std::string Model::to_bytes() const { return engine::seal(engine::write(*state_).dump()); }

Model Model::from_bytes(std::string_view bytes) {
  const auto state = std::make_shared<State>();
  try {
    const auto [version, body] = engine::unseal(bytes);
    engine::Json json = engine::Json::parse(body);
    if (version == 1) engine::upgrade_from_version_1(json);
    if (version <= 2) engine::upgrade_from_version_2(json);
    engine::read(json, *state);
  } catch (const engine::Json::exception& error) {
    engine::refuse("the model is damaged: {}", error.what());
  }
  state->summary.average_outcome = state->encoding.mean;
  engine::check_consistency(*state);
  return Model(state);
}

}  // namespace sobbo
