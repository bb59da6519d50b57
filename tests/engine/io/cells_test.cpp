#include "tests/support/reading.hpp"

using namespace sobbo;

namespace {

Column column_of(const Labels& cells, const ReadOptions& options = {}) {
  std::string text = "x;y\n";
  for (const std::string& cell : cells) text.append(cell).append(";1\n");
  return parse(text, options).column("x");
}

}  // namespace

TEST_CASE("numbers are read as people write them") {
  const std::vector<std::pair<Labels, Values>> cases = {
      {{"1,5", "2", "-0,25"}, {1.5, 2, -0.25}},
      {{"1,5E-3", "2"}, {0.0015, 2}},
      {{"1.234,5", "12,5", "2.000"}, {1234.5, 12.5, 2000}},
      {{"1,234.5", "12.5", "2,000"}, {1234.5, 12.5, 2000}},
      {{"1,234", "0,5"}, {1.234, 0.5}},
      {{"1,234,567", "1,234"}, {1'234'567, 1234}},
      {{"1 200,5", "1\u202f300", "1\u00a0400"}, {1200.5, 1300, 1400}},
      {{"1'200.5", "1’300"}, {1200.5, 1300}},
      {{"12,34,567.5", "3"}, {1'234'567.5, 3}},
      {{"12%", "7.5 %", "0"}, {12, 7.5, 0}},
      {{"$3.50", "-$4", "($5.25)"}, {3.5, -4, -5.25}},
      {{"3,50 €", "1.200,00 €"}, {3.5, 1200}},
      {{"\u22124", "1e\u22122", "１２"}, {-4, 0.01, 12}},
      {{"4,50-", "1.200,25-", "3"}, {-4.5, -1200.25, 3}},
      {{"5 mm", "7.5 mm"}, {5, 7.5}},
      {{"2024-03-01", "2024-03-01T12:00:00Z", "2024-03-02 06:00"}, {19'783, 19'783.5, 19'784.25}},
      {{"01/03/2024", "13/03/2024"}, {19'783, 19'795}},
      {{"3/1/2024", "3/13/2024 6:00 PM"}, {19'783, 19'795.75}},
      {{"01.03.2024", "02.03.2024"}, {19'783, 19'784}},
      {{"1-Mar-24", "March 2, 2024"}, {19'783, 19'784}},
      {{"08:30", "14:15"}, {8.5, 14.25}}};
  for (const auto& entry : cases) {
    INFO(entry.first[0]);
    const Column column = column_of(entry.first);
    CHECK(column.fault == "");
    CHECK(column.labels.empty());
    CHECK((column.values == entry.second));
  }
}

TEST_CASE("an ambiguous column names the cell and the flag that settles it") {
  const Labels thousands = {"1,234", "2,500"};
  CHECK(column_of(thousands).fault.starts_with("line 2: '1,234' is 1234 with --decimal point"));
  CHECK((column_of(thousands, {.decimal = Decimal::point}).values == Values{1234, 2500}));
  CHECK((column_of(thousands, {.decimal = Decimal::comma}).values == Values{1.234, 2.5}));
  CHECK(holds(column_of({"1.234", "950"}).fault, "--decimal"));
  CHECK((parse("x;y\n1,234;0,5\n").column("x").values == Values{1.234}));

  const Labels dates = {"01/02/2024", "01/03/2024"};
  CHECK(holds(column_of(dates).fault, "--dates day-first"));
  CHECK((column_of(dates, {.dates = DateOrder::day_first}).values == Values{19'754, 19'783}));
  CHECK((column_of(dates, {.dates = DateOrder::month_first}).values == Values{19'724, 19'725}));
}

TEST_CASE("cells that are only limits keep their signs and lose their other marks") {
  const Column column = column_of({"1,5", "< 0,8", "NA", "≥2,5", "1,50"});
  CHECK(column.fault.empty());
  CHECK((column.labels == std::vector<std::string>{"1.5", "<0.8", ">2.5"}));
  CHECK((std::isnan(column.values[2]) && column.values[4] == column.values[0]));
}

TEST_CASE("a stray cell is named and does not turn numbers into categories") {
  for (const char* stray : {"4O", "failed", "<LOD", "1e999", "1.2.3", "5 mm"}) {
    const Column column = column_of({"1.5", "2.5", stray, "3"});
    CHECK(column.fault.starts_with(std::string("line 4: '") + stray + "' is not a number"));
    CHECK(column_of({"1.5", "2.5", stray, "3"}, {.missing = {stray}}).fault == "");
  }
  CHECK(holds(column_of({"$3", "4 €"}).fault, "use one unit"));
  CHECK(holds(column_of({"50%", "0.4"}).fault, "no % sign"));
}

TEST_CASE("labels that look a little like numbers stay labels") {
  for (const Labels& cells :
       std::vector<Labels>{{"3-Cl", "4-NO2", "7"}, {"3a", "4a"}, {"1:2", "1:10"}, {"5 mm", "1 in"}})
    CHECK((column_of(cells).labels == cells));
  CHECK((column_of({"1.1", "1.10"}, {.as_labels = {"x"}}).labels == Labels{"1.1", "1.10"}));
}

TEST_CASE("a missing cell is never a zero or a label") {
  const auto missing = [](double value) { return std::isnan(value); };
  const Column numbers = column_of({"", "NA", "NaN", "#DIV/0!", "#WERT!", "-", "n.a.", "0", "-1"},
                                   {.missing = {"-1"}});
  CHECK(std::ranges::count_if(numbers.values, missing) == 8);
  CHECK(numbers.values[7] == 0);
  CHECK(numbers.labels.empty());
  const Column labels = column_of({"Na", "None", "NA", "", "-"});
  CHECK(std::ranges::count_if(labels.values, missing) == 2);
  CHECK((labels.labels == Labels{"Na", "None", "-"}));
}

TEST_CASE("labels merge across letter case unless they may really differ") {
  const Column steel = column_of({"steel", "Steel", "STEEL ", "steel"});
  CHECK((steel.labels == Labels{"steel"}));
  CHECK(mentions(steel.warnings, "--letter-case keep"));
  CHECK(column_of({"steel", "Steel"}, {.letter_case = LetterCase::keep}).labels.size() == 2);
  for (const Labels& pair :
       std::vector<Labels>{{"Co", "CO"}, {"C1CCCCC1", "c1ccccc1"}, {"5 mM", "5 mm"}}) {
    CHECK((column_of(pair).labels == pair));
    CHECK(column_of(pair, {.letter_case = LetterCase::ignore}).labels.size() == 1);
  }
}

TEST_CASE("random numbers come back exactly in each convention") {
  kernels::Random random(9);
  for (const auto& [thousands, decimal] : std::vector<std::pair<std::string, char>>{
           {"", '.'}, {"", ','}, {",", '.'}, {".", ','}, {"\u00a0", ','}, {"'", '.'}}) {
    for (int trial = 0; trial < 30; ++trial) {
      Labels cells;
      Values values;
      while (cells.size() < 8) {
        const auto cents =
            random.index(static_cast<std::size_t>(std::pow(10, random.between(1, 9))));
        std::string text = std::to_string(cents / 100);
        for (auto at = std::ssize(text) - 3; at > 0; at -= 3)
          text.insert(static_cast<std::size_t>(at), thousands);
        const bool negative = random.index(3) == 0;
        cells.push_back((negative ? "-" : "") + text + decimal +
                        std::to_string(100 + cents % 100).substr(1));
        values.push_back(static_cast<double>(cents) / (negative ? -100 : 100));
      }
      REQUIRE((column_of(cells).values == values));
    }
  }
}
