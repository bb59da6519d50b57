#include <nlohmann/json.hpp>

#include "engine/store/envelope.hpp"
#include "tests/support/tables.hpp"

using namespace sobbo;

namespace {

std::string saved(Method method = Method::etd) {
  Options options = quick(method, 30);
  options.search = {.bounds = {{"a", 0.1, 0.5}}, .starts = 3, .start = Start::random};
  options.seed = ~0ULL;
  return fit(small_bowl(20), small_problem(), options).to_bytes();
}

std::function<void()> loading(const std::string& bytes) {
  return [bytes] { Model::from_bytes(bytes); };
}

}  // namespace

TEST_CASE("a reloaded model has the same bytes and the same search") {
  for (const Method method : {Method::etd, Method::dgi, Method::gp, Method::automatic}) {
    const std::string bytes = saved(method);
    const Model model = Model::from_bytes(bytes);
    CHECK((model.to_bytes() == bytes));
    CHECK(
        (Model::from_bytes(std::string(bytes).insert(bytes.find('\n'), "\r")).to_bytes() == bytes));
    CHECK(model.search().bounds.at(0).high == 0.5);
    CHECK(model.optimize().summary.method == method);
  }
}

TEST_CASE("the checksum is the standard CRC-32") {
  CHECK(engine::seal("123456789") == "sobbo-model 5 9 3421780262\n123456789");
}

TEST_CASE("a cut or altered or newer model is refused") {
  const std::string bytes = saved();
  check_refused(loading("a,b\n1,2\n"), {"not a sobbo model"});
  check_refused(loading(bytes.substr(0, 15)), {"cut short"});
  check_refused(loading(bytes.substr(0, bytes.size() - 1)), {"cut short"});
  check_refused(loading(bytes + " "), {"damaged"});
  check_refused(loading(std::string(bytes).replace(12, 1, "6")), {"version 6", "newer"});
  check_refused(loading(std::string(bytes).replace(12, 1, "0")), {"version 0"});
  std::string altered = bytes;
  ++altered[bytes.size() / 2];
  check_refused(loading(altered), {"checksum"});
}

TEST_CASE("weights that overflow give an error and no answer") {
  for (const Method method : {Method::etd, Method::dgi}) {
    auto json = nlohmann::json::parse(engine::unseal(saved(method)).body);
    for (auto& weight : json["networks"][0]["weights"]) weight = weight.get<double>() * 1e30;
    const Model model = Model::from_bytes(engine::seal(json.dump()));
    CHECK_THROWS_AS(static_cast<void>(model.optimize()), Error);
    CHECK_THROWS_AS(static_cast<void>(model.predict(small_bowl(3))), Error);
  }
}

TEST_CASE("a model whose parts do not fit is refused even with a right checksum") {
  using Json = nlohmann::json;
  const Json good = Json::parse(engine::unseal(saved()).body);
  const std::vector<std::pair<std::string, Json>> changes = {
      {"/networks/0/width", 25},
      {"/networks/0/width", -1},
      {"/networks/0/depth", 1e18},
      {"/networks/0/method", "dgi"},
      {"/networks/0/method", "auto"},
      {"/networks/0/anchor", {1}},
      {"/network_weights", {0.5, 0.5}},
      {"/network_weights/0", 2},
      {"/trust", 2},
      {"/low_tail", -1},
      {"/process/kinds", {"level"}},
      {"/process/design_inputs", 3},
      {"/process/waves", 3},
      {"/process/anchors", nullptr},
      {"/process/repeats", Json::array()},
      {"/process/repeats/0", 0},
      {"/process/members/0/weights", {1}},
      {"/process/members/0/pair/0", -1},
      {"/process/members/1/noise_trend", {1}},
      {"/contexts/3", {1, 2}},
      {"/contexts", Json::array()},
      {"/context_weights", {1}},
      {"/tested_runs", {1}},
      {"/design", Json::array()},
      {"/design/0/levels", {"x", "y"}},
      {"/design/0/seen", {0.5, 0.2}},
      {"/others", {1}},
      {"/outcome", 3},
      {"/noise", -1},
      {"/rows_used", 0},
      {"/fits", Json::array()}};
  for (const auto& change : changes) {
    INFO(change.first);
    Json bad = good;
    bad[Json::json_pointer(change.first)] = change.second;
    check_refused(loading(engine::seal(bad.dump())), {"the model"});
  }
}
