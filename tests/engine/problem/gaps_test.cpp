#include "engine/problem/prepare.hpp"
#include "tests/support/reading.hpp"

using namespace sobbo;
using engine::prepare;

namespace {

Table gappy() {
  return parse(
      "a,tool,x,y,note\n1,p,10,1,\n2,,20,2,\n3,q,,3,\n,q,30,4,\n5,p,40,NA,\n6,q,50,6,\n7,p,60,7,"
      "\n8,,70,8,\n");
}

Problem roles() { return {.design = {"a", "tool"}, .context = {"x"}, .outcome = "y"}; }

}  // namespace

TEST_CASE("rows with a missing cell in use are left out by column and line") {
  const engine::Prepared prepared = prepare(gappy(), roles());
  CHECK((prepared.outcomes == Values{1, 6, 7}));
  CHECK(
      prepared.warnings[0] ==
      "left out 5 of 8 rows; missing cells: 1 in 'a' (line 5), 2 in 'tool' (lines 3, 9), 1 in 'x' "
      "(line 4), 1 in 'y' (line 6)");
}

TEST_CASE("kept rows get a blank level or a median context but no made-up setting or outcome") {
  const engine::Prepared prepared = prepare(gappy(), roles(), {.missing = true});
  CHECK((prepared.outcomes == Values{1, 2, 3, 6, 7, 8}));
  CHECK((prepared.encoding.design[1].levels == Labels{"(blank)", "p", "q"}));
  CHECK(prepared.data.inputs.row(2).back() ==
        doctest::Approx(to_input(prepared.encoding.context[0], 40)));
  CHECK(mentions(prepared.warnings, "its median, 40,"));

  const Model model = fit(gappy(), roles(), {.method = Method::gp, .keep_missing = true});
  const Predictions both = model.predict(parse("a,tool\n4,\n4,(blank)\n4,P\n"));
  CHECK(both.rows[0].expected.value == both.rows[1].expected.value);
  CHECK(std::get<std::string>(both.rows[2].design[1].value) == "p");
}

TEST_CASE("a placeholder is told from a real value") {
  const auto among = [](Values values, double scale = 1) {
    for (const double usual : {1, 2, 3, 5, 8, 13}) values.push_back(usual * scale);
    return placeholders({"x", values, {}});
  };
  CHECK((among({-9999, 1e50, -9999}) == Values{-9999, 1e50}));
  CHECK((among({9999.9}) == Values{9999.9}));
  CHECK((among({-999}, 1000) == Values{-999}));
  CHECK(among({999}, 100).empty());
  CHECK(among({-999, -700}, 100).empty());
  CHECK(among({6.02e23}, 1e18).empty());
  CHECK(among({5000, 99}).empty());
}

TEST_CASE("a placeholder counts as missing unless outliers are kept") {
  const Table table = parse("a,y\n1,1\n2,2\n-9999,3\n4,1e50\n5,5\n6,6\n7,7\n");
  const Problem problem{.design = {"a"}, .outcome = "y"};
  const engine::Prepared prepared = prepare(table, problem);
  CHECK((prepared.outcomes == Values{1, 2, 5, 6, 7}));
  CHECK(mentions(prepared.warnings, "'a' has -9999 at line 4"));
  CHECK(mentions(prepared.warnings, "'y' has 1e+50 at line 5"));
  CHECK(prepare(table, problem, {.placeholders = true}).rows.size() == 7);
}

TEST_CASE("a column's fault and doubts count only if it is used") {
  const Table table =
      parse("a;odd;tool;y\n1;1,234;p;1\n2;2,345;P ;2\n3;3,456;steel;3\n4;3,456;Steel;3\n");
  CHECK(prepare(table, {.design = {"a"}, .outcome = "y"}).warnings.empty());
  check_refused([&] { prepare(table, {.design = {"odd"}, .outcome = "y"}); },
                {"'odd', line 2", "--decimal"});
  check_refused([&] { prepare(table, {.design = {"a"}, .outcome = "odd"}); },
                {"'odd', line 2", "--decimal"});
  CHECK(prepare(table, {.design = {"odd"}, .outcome = "y", .categorical = {"odd"}}).rows.size() ==
        4);
  CHECK(mentions(prepare(table, {.design = {"tool"}, .outcome = "y"}).warnings, "was taken for"));
}
