#include <functional>

#include "kinds/localization/read/surveys.hpp"

using namespace adlm;
using test::same_survey;
using test::SurveyFolder;

namespace {

const std::string clean_nodes =
    "id,role,x,y\nA,anchor,0,0\nB,anchor,4,0\nCafé 1,sensor,1.5,2\n7,sensor,,\n";
const std::string clean_ranges = "from,to,range\nA,Café 1,2.5\nB,Café 1,3.25\nCafé 1,7,1\n";

std::string swapped(std::string text, std::string_view old, std::string_view with) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

std::string as_utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char letter : swapped(text, "é", "\xE9"))
    wide += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return wide;
}

bool reads_as_clean(std::string_view nodes, std::string_view ranges, const std::string& keys = "") {
  SurveyFolder folder;
  const Survey clean = folder.read_tables(clean_nodes, clean_ranges);
  return same_survey(folder.read_tables(nodes, ranges, keys), clean);
}

bool ranges_read_as_clean(std::string_view ranges) {
  return reads_as_clean(clean_nodes, ranges);
}

/// Saves both tables in another form.
bool survives(const std::function<std::string(std::string)>& save) {
  return reads_as_clean(save(clean_nodes), save(clean_ranges));
}

bool survives_swap(std::string_view old, std::string_view with) {
  return survives([&](const std::string& text) { return swapped(text, old, with); });
}

bool survives_prefix(const std::string& prefix) {
  return survives([&](const std::string& text) { return prefix + text; });
}

}  // namespace

TEST_CASE("clean tables give what they say") {
  SurveyFolder folder;
  const Survey survey = folder.read_tables(clean_nodes, clean_ranges);
  CHECK(survey.names == std::vector<std::string>{"A", "B", "Café 1", "7"});
  CHECK((survey.sites[1].anchor && !survey.sites[2].anchor));
  CHECK(survey.sites[2].position == Point{1.5, 2, 0});
  CHECK(!survey.sites[3].position);
  REQUIRE(survey.ranges.size() == 3);
  const Range& range = survey.ranges[1];
  CHECK(std::tuple(range.from, range.to, range.range, range.squared, range.weight) ==
        std::tuple(1U, 2U, 3.25, 3.25 * 3.25, 1.0));
  CHECK(folder.warnings.empty());
}

TEST_CASE("any encoding and line ending reads the same") {
  CHECK(survives_prefix("\xEF\xBB\xBF"));
  CHECK(survives([](auto text) { return "\xFF\xFE" + as_utf16(text, false); }));
  CHECK(survives([](auto text) { return "\xFE\xFF" + as_utf16(text, true); }));
  CHECK(survives([](auto text) { return as_utf16(text, false); }));
  CHECK(survives_swap("é", "\xE9"));
  CHECK(ranges_read_as_clean(swapped(clean_ranges, "é", "e\u0301")));
  CHECK(ranges_read_as_clean(swapped(clean_ranges, " ", "\u00A0")));
  for (const char* ending : {"\r\n", "\r", "\r\r\n"})
    CHECK(survives_swap("\n", ending));
  CHECK(survives([](auto text) { return text.substr(0, text.size() - 1); }));
}

TEST_CASE("any separator reads the same") {
  for (const char* separator : {";", "\t", "|", ", ", " ;\u00A0"})
    CHECK(survives_swap(",", separator));
  for (const char* separator : {";", "\t"})
    CHECK(survives([&](auto text) { return swapped(swapped(text, ",", separator), ".", ","); }));
  for (const char* gap : {" ", "  \t "})
    CHECK(survives(
        [&](auto text) { return swapped(swapped(text, "Café 1", "\"Café 1\""), ",", gap); }));
  CHECK(survives([](auto text) { return "sep=:\n" + swapped(text, ",", ":"); }));
  CHECK(survives_prefix("\"sep=,\"\n"));
  CHECK(survives_swap("\n", ",\n"));
}

TEST_CASE("quotes read the same") {
  CHECK(survives(
      [](auto text) { return '"' + swapped(swapped(text, ",", "\",\""), "\n", "\"\n\"") + '"'; }));
  CHECK(survives_swap("Café 1", "'Café 1'"));
  CHECK(ranges_read_as_clean(swapped(clean_ranges, "2.5", "\"2,5\"")));
}

TEST_CASE("headers may have any order, case, synonym, unit and extra column") {
  const std::string rows = clean_ranges.substr(clean_ranges.find('\n'));
  for (const char* header : {"FROM,To,Range", "src,dst,distance", "Node 1,Node 2,Range [m]",
                             "source,target,dist_m", "# i,j,Distance (in metres)",
                             "tx,rx,range in m", "from,to,range\n,,m", "from,to,\"Range\n[m]\""})
    CHECK_MESSAGE(ranges_read_as_clean(header + rows), header);
  CHECK(
      ranges_read_as_clean(",rssi,range,to,note,from\n0,-70,2.5,Café 1,\"a, b\",A\n"
                           "1,,3.25,Café 1,5\" up,B\n2,NaN,1,7,,Café 1\n"));
  CHECK(ranges_read_as_clean(
      "from to Range [m]\nA \"Café 1\" 2.5\nB \"Café 1\" 3.25\n7 \"Café 1\" 1"));
  CHECK(reads_as_clean(
      "Northing,Easting,Name,Is anchor\n0,0,A,TRUE\n0,4,B,1\n2,1.5,Café 1,no\n,,7,", clean_ranges));
  CHECK(survives_swap("anchor", "Beacon"));
}

TEST_CASE("titles, comments and blank rows are passed over") {
  for (const char* above : {"Distance from tag to anchor\n\n", "Site 3, May 2024,,\n,,,\n",
                            "# from,to,range,sigma\n# id,role,x,y,z\n", "% a\n// b\n"})
    CHECK_MESSAGE(survives_prefix(above), above);
  for (const char* between : {"\n\n", "\n , ,\n", "\n# it's \"so\n", "\n\"# a, b\",,\n"})
    CHECK_MESSAGE(survives_swap("\n", between), between);
  CHECK(ranges_read_as_clean(swapped(clean_ranges, "2.5", "2.5  # by tape, twice")));
  CHECK(ranges_read_as_clean(swapped(clean_ranges, "\nB", "\nfrom,to,range\nB")));
  CHECK(
      ranges_read_as_clean("Distance from tag to anchor\nsrc dst d\nA \"Café 1\" 2.5\n"
                           "B \"Café 1\" 3.25\n7.0 \"Café 1\" 1\n"));
}

TEST_CASE("repeated, two-way and absent readings read the same") {
  CHECK(ranges_read_as_clean(clean_ranges + "Café 1,A,2.5\nCafé 1,7,0.5\n7,Café 1,1.5\n"));
  CHECK(ranges_read_as_clean(clean_ranges + "A,7,\nB,7,-1\nA,Café 1,NA\nA,B,4\n7,7,0\n"));
}

TEST_CASE("a distance matrix reads the same") {
  const std::string rows = "A,0,4,2.5,\nB,4,0,3.25,-1\nCafé 1,2.5,3.25,0,1\n7,,0,1,0\n";
  for (const char* corner : {",", "id,", "Range [m],", "", "Ranges at noon\n,"})
    CHECK_MESSAGE(ranges_read_as_clean(corner + ("A,B,Café 1,7\n" + swapped(rows, ",\n", ",0\n"))),
                  corner);
  CHECK(ranges_read_as_clean(swapped(swapped(",A,B,Café 1,7\n" + rows, ",", ";"), ".", ",")));
  CHECK(ranges_read_as_clean(",A,B,Café 1,7\nA\nB,4\nCafé 1,2.5,3.25\n7,,,1\n"));
  CHECK(ranges_read_as_clean(",7,B,A\nCafé 1,1,3.25,2.5\n"));
  CHECK(ranges_read_as_clean("7,B,A,id\n1,3.25,2.5,Café 1\n"));
  CHECK(ranges_read_as_clean(",7,B,A,Remarks\nCafé 1,1,3.25,2.5,by tape\n"));
  CHECK_REFUSED(ranges_read_as_clean(",7,B,Aa\nCafé 1,1,3.25,2.5\n"),
                "ranges.csv:1: node \"Aa\" is not in");
  CHECK_REFUSED(ranges_read_as_clean(",7,b,a\nCafé 1,1,3.25,2.5\n"), "did you mean \"B\"");
  const std::string bare = "0,4,2.5,0\n4,0,3.25,0\n2.5,3.25,0,1\n0,0,1,0\n";
  CHECK(ranges_read_as_clean(bare));
  CHECK(ranges_read_as_clean(swapped(bare, ",", " ")));
  CHECK(ranges_read_as_clean("A,B,Café 1,7\n" + bare));
}

TEST_CASE("ids that look like headings or distances do not confuse a matrix with a list") {
  SurveyFolder folder;
  const char* lettered = "id,role,x,y\na,anchor,0,0\nb,sensor,,\nd,sensor,,\n";
  const Survey list = folder.read_tables(lettered, "a,b,distance\na,b,1\nb,d,2\n");
  CHECK(list.ranges.size() == 2);
  CHECK(same_survey(list, folder.read_tables(lettered, ",a,b,d\na,0,1,\nb,1,0,2\nd,,2,0\n")));
  const char* numbered = "id,role,x,y\n0,anchor,0,0\n1,sensor,,\n2,sensor,,\n";
  const Survey matrix = folder.read_tables(numbered, "0 1 2\n0 0 1 2\n1 1 0 2\n2 2 2 0\n");
  CHECK(same_survey(matrix, folder.read_tables(numbered, "from to range\n0 1 1\n0 2 2\n1 2 2\n")));
  CHECK(same_survey(matrix, folder.read_tables(numbered, "0 1 2\n1 0 2\n2 2 0\n")));
}

TEST_CASE("anchors may be named in the scenario") {
  const char* plain = "id,x,y\nA,0,0\nB,4,0\nCafé 1,1.5,2\n7,,\n";
  CHECK(reads_as_clean(plain, clean_ranges, "anchors = ['A', 'B']"));
  CHECK(reads_as_clean(swapped(plain, "4,0", ","), clean_ranges,
                       "anchors = { A = [0, 0], B = [4, 0] }"));
  CHECK(reads_as_clean(swapped(clean_nodes, "sensor", "anchor"), clean_ranges,
                       "anchors = ['A', 'B']"));
}

TEST_CASE("what is ambiguous is refused with its cause") {
  const auto with = [](std::string_view old, std::string_view text) {
    return survives_swap(old, text);
  };
  CHECK_REFUSED(with("2.5", "2,5"), "ranges.csv:2: this row has 4 cells");
  CHECK_REFUSED(with(",", " "), "nodes.csv:4: this row has 5 cells");
  CHECK_REFUSED(with("from,to,range\n", ""), "add a header");
  CHECK_REFUSED(with("range\n", "dist,length\n"), "could both be \"range\"");
  CHECK_REFUSED(with("range\n", "range,squared_range\n"), "keep one");
  CHECK_REFUSED(with("range\n", "range [ns]\n"), "\"ns\" is not a unit for it");
  CHECK_REFUSED(with("x,y", "lon,y"), "no column \"lat\"");
  CHECK_REFUSED(with("B,anchor", "B,1"), "nodes.csv:3: column \"role\": \"1\" is not a role");
  CHECK_REFUSED(ranges_read_as_clean(",A,B,7\nA,0,4,1\nB,0,2\n"),
                "ranges.csv:3: column \"B\": \"2\" is on the diagonal");
  CHECK_REFUSED(ranges_read_as_clean("0,4,1,1\n-,-,-,-\n1,1,0,1\n1,1,1,0\n1,1,1,1\n"),
                "more rows than columns");
  CHECK_REFUSED(ranges_read_as_clean("# nothing\n"), "the table is empty");
}
