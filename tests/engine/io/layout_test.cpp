#include "tests/support/reading.hpp"

using namespace std::string_literals;
using sobbo::Table;

TEST_CASE("each ordinary way to lay a table out reads the same") {
  for (const char* text :
       {"a,b,c\n1.5,x y,1\n-2e3,z,2\n4,z,3\n",
        "a,b,c\r\n1.5,x y,1\r\n-2e3,z,2\r\n4,z,3",
        "a,b,c\r1.5,x y,1\r-2e3,z,2\r4,z,3\r",
        "\ufeffa,b,c\n1.5,x y,1\n-2e3,z,2\n4,z,3\n",
        "a;b;c\n1,5;x y;1\n-2000;z;2\n4;z;3\n",
        "a;b;c\n1.5;x y;1\n-2000;z;2\n4;z;3\n",
        "a\tb\tc\n1.5\tx y\t1\n-2e3\tz\t2\n4\tz\t3\n",
        "a|b|c\n1.5|x y|1\n-2e3|z|2\n4|z|3\n",
        "#  a   b   c\n  1.5  \"x y\"  1\n -2.0D+03 z\t2\n  4 z 3  \n",
        "sep=:\na:b:c\n1.5:x y:1\n-2e3:z:2\n4:z:3\n",
        "\"a\";\"b\";\"c\"\n\"1.5\";\"x y\";\"1\"\n\"-2e3\";\"z\";\"2\"\n\"4\";\"z\";\"3\"\n",
        "\n a , b\u00a0,c\n\n+1.5, \"x y\" ,1\n,,\n-2000.,z,2,\n\n4,z,3\n,,\n",
        "Trial 7, week 3\nOperator: none\n\na,b,c\n1.5,x y,1\n-2e3,z,2\n4,z,3\n",
        "Trial 7,,\n,,\na,b,c\n[mm],,kg\n1.5,x y,1\n-2e3,z,2\n4,z,3\n",
        ",a,b,c\n0,1.5,x y,1\n1,-2e3,z,2\n2,4,z,3\n",
        "\"a\",\"b\",\"c\"\n\"1\",1.5,\"x y\",1\n\"2\",-2e3,\"z\",2\n\"3\",4,\"z\",3\n",
        "a,b,c,,b,Sum of c\n1.5,x y,1,,x y,1\n-2e3,z,2,,z,5\n4,z,3,,Total,6\n,,,,see above,\n",
        "a,b,c\n1.5,x y,1\n-2e3,z,2\na,b,c\n4,z,3\n",
        "a,b,c\n1.5,x y,1\n# the pump was changed\n-2e3,z,2\n4,z,3\nEnd of report\n",
        "A ,B,\u00a0c\n1.5,x\u00a0y,1\n-2e3,z,2\n4,z ,3\n"}) {
    INFO(std::string(text));
    const Table table = parse(text, {.expected = {"a", "b", "c"}});
    CHECK((table.column("a").values == Values{1.5, -2000, 4}));
    CHECK((table.column("b").labels == Labels{"x y", "z"}));
    CHECK((table.column("c").values == Values{1, 2, 3}));
    CHECK(parse(text).rows() == 3);
  }
}

TEST_CASE("quoted cells may hold separators and quotes and line ends") {
  const Table table = parse("name,y\n\"a,\"\"b\"\"\r\nc\",1\n\n5\" pipe,2\n");
  CHECK((table.column("name").labels == Labels{"a,\"b\"\nc", "5\" pipe"}));
  CHECK(table.where(1) == "line 5");
}

TEST_CASE("totals below a table are no run but a level called Max is") {
  const std::string top = "mode,y\nlow,1\nlow,2\nhigh,3\nhigh,4\nlow,5\n";
  const Table totalled = parse(top + "Total,15\nAverage,3\n");
  CHECK(totalled.rows() == 5);
  CHECK(mentions(totalled.column("y").warnings, "from line 7 on"));
  CHECK(parse(top + "Total,15\n", {.last_line = 7}).rows() == 6);
  CHECK(parse(top + "Max,6\nMax,7\n").rows() == 7);
}

TEST_CASE("flags settle the header and the separator and the end") {
  const Table table = parse("old;2;3\n10;20;30\n1;2;3\n4;5;6\n7\n",
                            {.separator = ';', .header_line = 2, .last_line = 4});
  CHECK((table.column("20").values == Values{2, 5}));
  CHECK(table.where(0) == "line 3");
}

TEST_CASE("names that letter case alone keeps apart are pointed out") {
  const std::string text = "Co,CO,y\n1,2,3\n4,5,6\n";
  const Table table = parse(text, {.expected = {"CO"}});
  CHECK((table.column("CO").values == Values{2, 5}));
  CHECK(mentions(table.column("CO").warnings, "differ only in letter case"));
  check_refused(parsing(text, {.expected = {"co"}}), {"'Co'", "'CO'"});
  CHECK(mentions(parse("Co,y\n1,3\n", {.expected = {"CO"}}).column("CO").warnings, "taken for"));
  check_refused(parsing("caf\u00e9,cafe\u0301 \n1,2\n", {.expected = {"caf\u00e9"}}),
                {"two columns", "Unicode"});
}

TEST_CASE("a file that is no table is refused with the place") {
  check_refused(parsing(""), {"empty"});
  check_refused(parsing("a,b\n"), {"no rows"});
  check_refused(parsing("a,b\n1,2\n3\n4,5\n"), {"line 3 is short", "--last-line 2"});
  check_refused(parsing("a,b\n1,2\n3,4,5\n6,7\n"), {"line 3 has 3 cells", "decimal comma"});
  check_refused(parsing("a,a\n1,2\n", {.expected = {"a"}}), {"two columns", "'a'"});
  check_refused(parsing("1,2\n3,4\n"), {"line 1", "--header-line"});
  check_refused(parsing("a,b\n1,\"2\n3,4\n"), {"line 2", "never closed"});
  check_refused(parsing("a,b\n1,\"2\"x\n"), {"line 2", "closing quote"});
  check_refused(parsing("PK\x03\x04"), {"workbook"});
  check_refused(parsing("\xd0\xcf\x11\xe0"), {"save it as xlsx"});
  check_refused(parsing(std::string(20'000, ',') + "a\n"), {"limit", "columns"});
}

TEST_CASE("each encoding gives the same names and labels") {
  const auto widened = [](std::u16string_view text, bool big_end) {
    std::string bytes;
    for (const char16_t unit : text) {
      bytes += static_cast<char>(big_end ? unit >> 8U : unit);
      bytes += static_cast<char>(big_end ? unit : unit >> 8U);
    }
    return bytes;
  };
  const std::u16string wide = u"T °C,tool\r\n1,Fräser\r\n2,€\r\n";
  for (const std::string& bytes :
       {"T °C,tool\n1,Fräser\n2,€\n"s, "T °C,tool\n1,Fra\u0308ser\n2,€\n"s,
        "T \260C,tool\n1,Fr\344ser\n2,\200\n"s, widened(u"\ufeff" + wide, false),
        widened(u"\ufeff" + wide, true), widened(wide, false), widened(wide, true)}) {
    const Table table = parse(bytes);
    CHECK((table.column("T °C").values == Values{1, 2}));
    CHECK((table.column("tool").labels == Labels{"Fräser", "€"}));
  }
}

TEST_CASE("a code page follows from the names asked for or from the flag") {
  const std::string russian = "\xf1\xea\xee\xf0\xee\xf1\xf2\xfc;y\n1;2\n";
  CHECK(read(russian, {.expected = {"скорость"}}).encoding == "windows-1251");
  const Table polish = parse(
      "metal;y\n\xbf"
      "elazo;2\n",
      {.encoding = "windows-1250"});
  CHECK((polish.column("metal").labels == Labels{"żelazo"}));
  check_refused(parsing("a,b\n1,ä\n2,ö\n3,\xb5m\n"), {"line 4", "--encoding"});
  check_refused(parsing("a,b\n1,2\n", {.encoding = "klingon"}), {"'klingon'"});
}
