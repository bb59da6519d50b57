#include <nlohmann/json.hpp>

#include "engine/support/envelope.hpp"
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
  CHECK(engine::seal("123456789") == "sobbo-model 8 9 3421780262\n123456789");
}

TEST_CASE("a cut or altered or newer model is refused") {
  const std::string bytes = saved();
  check_refused(loading("a,b\n1,2\n"), {"not a sobbo model"});
  check_refused(loading(bytes.substr(0, 15)), {"cut short"});
  check_refused(loading(bytes.substr(0, bytes.size() - 1)), {"cut short"});
  check_refused(loading(bytes + " "), {"damaged"});
  check_refused(loading(std::string(bytes).replace(12, 1, "9")), {"version 9", "newer"});
  check_refused(loading(std::string(bytes).replace(12, 1, "0")), {"version 0"});
  std::string altered = bytes;
  ++altered[bytes.size() / 2];
  check_refused(loading(altered), {"checksum"});
}

TEST_CASE("weights that overflow give an error and no answer") {
  for (const Method method : {Method::etd, Method::dgi}) {
    auto json = nlohmann::json::parse(engine::unseal(saved(method)).body);
    for (auto& weight : json["outcomes"][0]["parts"][0]["weights"])
      weight = weight.get<double>() * 1e30;
    const Model model = Model::from_bytes(engine::seal(json.dump()));
    CHECK_THROWS_AS(static_cast<void>(model.optimize()), Error);
    CHECK_THROWS_AS(static_cast<void>(model.predict(small_bowl(3))), Error);
  }
}

TEST_CASE("a model whose parts do not fit is refused even with a right checksum") {
  using Json = nlohmann::json;
  const Json good = Json::parse(engine::unseal(saved()).body);
  const std::vector<std::pair<std::string, Json>> changes = {
      {"/outcomes/0/parts/0/width", 25},
      {"/outcomes/0/parts/0/width", -1},
      {"/outcomes/0/parts/0/depth", 1e18},
      {"/outcomes/0/parts/0/method", "dgi"},
      {"/outcomes/0/parts/0/method", "auto"},
      {"/outcomes/0/parts/0/anchor", {1}},
      {"/outcomes/0/parts/1/share", 0.5},
      {"/outcomes/0/parts/0/share", 2},
      {"/outcomes/0/parts/0/stacking_share", 2},
      {"/outcomes/0/parts/0/method", "forest"},
      {"/outcomes/0/parts", Json::array()},
      {"/outcomes/0/parts/1/members", Json::array()},
      {"/outcomes/0/low_tail", -1},
      {"/outcomes/0/parts/1/kinds", {"level"}},
      {"/outcomes/0/parts/1/design_inputs", 3},
      {"/outcomes/0/parts/1/waves", 3},
      {"/outcomes/0/parts/1/anchors", nullptr},
      {"/outcomes/0/parts/1/repeats", Json::array()},
      {"/outcomes/0/parts/1/repeats/0", 0},
      {"/outcomes/0/parts/1/members/0/weights", {1}},
      {"/outcomes/0/parts/1/members/0/pair/0", -1},
      {"/outcomes/0/parts/1/members/1/noise_trend", {1}},
      {"/contexts/3", {1, 2}},
      {"/contexts", Json::array()},
      {"/context_weights", {1}},
      {"/tested_runs", {1}},
      {"/design", Json::array()},
      {"/design/0/levels", {"x", "y"}},
      {"/design/0/seen", {0.5, 0.2}},
      {"/outcomes/1", 1},
      {"/outcomes", Json::array()},
      {"/search", 1},
      {"/outcomes/0/outcome", 3},
      {"/outcomes/0/noise", -1},
      {"/outcomes/0/rows_used", 0},
      {"/outcomes/0/fits", Json::array()}};
  for (const auto& change : changes) {
    INFO(change.first);
    Json bad = good;
    bad[Json::json_pointer(change.first)] = change.second;
    check_refused(loading(engine::seal(bad.dump())), {"the model"});
  }
}

TEST_CASE("an absent option has its default and one from a later sobbo is refused") {
  auto json = nlohmann::json::parse(engine::unseal(saved()).body);
  REQUIRE(json["search"].erase("starts") == 1);
  REQUIRE(json["outcomes"][0].erase("baseline_error") == 1);
  const Model model = Model::from_bytes(engine::seal(json.dump()));
  CHECK(model.search().starts == Search().starts);
  CHECK(model.search().start == Start::random);
  CHECK(!model.optimize().summary.baseline_error);
  json["search"]["moon_phase"] = 1;
  check_refused(loading(engine::seal(json.dump())), {"'moon_phase'", "newer"});
}

TEST_CASE("a search's table with a missing cell is saved and loaded") {
  Table runs;
  runs.add_labels("a", {"p", "q", "", "p", "q", ""}).add_numbers("y", {3, 2, 1, 3.1, 2.1, 1.1});
  const Search search{.candidates = Table().add_labels("a", {"p", ""})};
  const Model model = fit(runs, {.design = {"a"}, .outcome = "y"},
                          {.method = Method::gp, .search = search, .keep_missing = true});
  CHECK(Model::from_bytes(model.to_bytes()).optimize().candidate == 1U);
}

TEST_CASE("a model whose process is not its last part is refused") {
  auto json = nlohmann::json::parse(engine::unseal(saved()).body);
  std::swap(json["outcomes"][0]["parts"][0], json["outcomes"][0]["parts"][1]);
  check_refused(loading(engine::seal(json.dump())), {"damaged", "parts"});
}
