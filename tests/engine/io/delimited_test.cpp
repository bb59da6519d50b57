#include "engine/io/delimited.hpp"

#include "tests/support/tables.hpp"

using namespace std::string_literals;
using sobbo::Table;

namespace {

Table parse(std::string_view text) { return sobbo::engine::parse_delimited(text, {}).table; }

std::function<void()> parsing(const std::string& text) {
  return [text] { parse(text); };
}

}  // namespace

TEST_CASE("each ordinary way to save a table reads the same") {
  for (const char* text :
       {"a,b\n1.5,x y\n-2e3,z\n", "a,b\r\n1.5,x y\r\n-2e3,z", "a,b\r1.5,x y\r-2e3,z\r",
        "\ufeffa,b\n1.5,x y\n-2e3,z\n", "a;b\n1.5;x y\n-2e3;z\n", "a\tb\n1.5\tx y\n-2e3\tz\n",
        "\"a\";\"b\"\n\"1.5\";\"x y\"\n\"-2e3\";\"z\"\n",
        "\n a , b\u00a0\n\n+1.5, \"x y\" \n,\n-2000.,z,\n\n"}) {
    INFO(std::string(text));
    const Table table = parse(text);
    CHECK(table.columns().size() == 2);
    CHECK((table.column("a").values == Values{1.5, -2000}));
    CHECK((table.column("b").labels == std::vector<std::string>{"x y", "z"}));
  }
}

TEST_CASE("quoted cells may hold separators and quotes and line ends") {
  const Table table = parse("name,y\n\"a,\"\"b\"\"\nc\",1\n\n5\" pipe,2\n");
  CHECK((table.column("name").labels == std::vector<std::string>{"a,\"b\"\nc", "5\" pipe"}));
  CHECK(table.where(1) == "line 5");
}

TEST_CASE("a missing cell is never a zero or a label") {
  const Table table = parse("x,metal,y\n,Na,1\nNA,None,1\n#DIV/0!,NA,1\n0,,1\n");
  const auto missing = [](double value) { return std::isnan(value); };
  CHECK(std::ranges::count_if(table.column("x").values, missing) == 3);
  CHECK(std::ranges::count_if(table.column("metal").values, missing) == 2);
  CHECK((table.column("metal").labels == std::vector<std::string>{"Na", "None"}));
}

TEST_CASE("numbers in a form that is not read are reported and do not become categories") {
  for (const std::string cell :
       {"1,5", "1 200", "12%", "$3", "\u22124", "1e999", "1,5E-3", "<0.1", "2026-12-21"}) {
    const Table table = parse("x;y\n"s.append(cell).append(";1\n").append(cell).append(";2\n"));
    CHECK(unreadable_number(table, table.column("x")).starts_with("line 2: '" + cell + "'"));
  }
  const Table labels = parse("x,y\n3-Cl,1\n4-NO2,2\n7,3\n");
  CHECK(unreadable_number(labels, labels.column("x")).empty());
}

TEST_CASE("labels that are numbers can be kept as written") {
  const Table table = sobbo::engine::parse_delimited("lot,y\n1.1,1\n1.10,2\n", {{"lot"}}).table;
  CHECK((table.column("lot").labels == std::vector<std::string>{"1.1", "1.10"}));
}

TEST_CASE("a file that is no table is refused with the place") {
  check_refused(parsing(""), {"empty"});
  check_refused(parsing("a,b\n"), {"no rows"});
  check_refused(parsing("a,b\n1,2\n3\n"), {"line 3 has 1 cells"});
  check_refused(parsing("a,b\n1,2\n3,4,5\n"), {"line 3 has 3 cells"});
  check_refused(parsing("a,a\n1,2\n"), {"two columns", "'a'"});
  check_refused(parsing("1,2\n3,4\n"), {"line 1", "name the columns"});
  check_refused(parsing("a,b\n1,\"2\n3,4\n"), {"line 2", "never closed"});
  check_refused(parsing("a,b\n1,\"2\"x\n"), {"line 2", "closing quote"});
  check_refused(parsing("a,b\n1,\xb5m\n"), {"line 2", "UTF-8"});
  check_refused(parsing("a\0,\0b\0"s), {"UTF-16"});
  check_refused(parsing("PK\x03\x04"), {"workbook"});
  check_refused(parsing(std::string(20'000, ',') + "a\n"), {"limit", "columns"});
}

TEST_CASE("any bytes give a table or an input error") {
  constexpr std::string_view alphabet = "ab1.,,;\t\"\"\n\n\r \xc2\xa0";
  sobbo::kernels::Random random(1);
  int tables = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = "a,b\n";
    for (auto length = random.index(12); length > 0; --length)
      text += alphabet[random.index(alphabet.size())];
    try {
      const Table table = parse(text);
      CHECK(table.rows() > 0);
      ++tables;
    } catch (const sobbo::Error& error) {
      CHECK(error.kind() == sobbo::Error::Kind::input);
    }
  }
  CHECK(tables > 50);
}
