// Rows that only look like comments or like nodes, and tables that leave something unsaid.
#include "adlm/simulation/scenario/read_links.hpp"
#include "kinds/localization/read/surveys.hpp"

using namespace adlm;
using test::same_survey;

namespace {

using Names = std::vector<std::string>;

struct Room : test::SurveyFolder {
  const std::string anchors = "id,role,x,y\nA,anchor,0,0\nB,anchor,4,0\nC,anchor,0,3\n";
  const std::string nodes = anchors + "tag,sensor,,\n";
  const std::string ranges = "from,to,range\nA,tag,2.5\nB,tag,3.2\nC,tag,1.8\n";
  const Survey clean = read_tables(nodes, ranges);

  bool is_clean(const std::string& node_table, const std::string& range_table,
                const std::string& keys = "") {
    return same_survey(read_tables(node_table, range_table, keys), clean);
  }

  std::vector<LinkRow> links(const Survey& survey, const std::string& table) {
    const Graph graph(survey.names.size(), std::vector<NodePair>{{0, 3}});
    return read_links_table(folder.write("links.csv", table), graph, survey.names, warnings);
  }
};

}  // namespace

TEST_CASE_FIXTURE(Room, "a marked id begins a row if it also stands elsewhere") {
  const std::string marked = anchors + "#2,sensor,,\n%3,sensor,,\n//4,sensor,,\n";
  const std::string list =
      "from,to,range\nA,#2,1\n#2,%3,2\n%3,//4,3\n//4,B,4\n#A,B,40\n# a remark\n";
  const Survey survey = read_tables(marked, list);
  CHECK(survey.names == Names{"A", "B", "C", "#2", "%3", "//4"});
  CHECK(survey.ranges.size() == 4);
  CHECK(warnings.empty());
  CHECK(same_survey(survey, read_tables(anchors, list)));
  CHECK(same_survey(survey, read_tables(marked, ",A,B,#2,%3,//4\n#2,1\n%3,,,2\n//4,,4,,3\n")));
  CHECK(read_start_table(folder.write("s.csv", "id,x,y\n#2,1,2\n%3,0,0\n//4,0,0\n"), survey,
                         warnings)[3] == Point{1, 2, 0});
  CHECK(links(survey, "from,to,loss\n#2,A,0.5\n").size() == 1);
}

TEST_CASE_FIXTURE(Room, "a marked id may be named by the scenario, or in quotes") {
  CHECK(read_tables("id,x,y\n#1,0,0\ns,,\n", "from,to,range\n#1,s,1\n", "anchors = ['#1']")
            .ranges.size() == 1);
  CHECK(
      read_tables(anchors + "#2,sensor,,\n", "from,to,range\n\"#2\",A,1\n#2,B,3\n").ranges.size() ==
      2);
}

TEST_CASE_FIXTURE(Room, "comments that look like rows get a warning") {
  CHECK(is_clean(nodes + "#2,sensor,1,1\n", ranges + "#2,A,1\n#2,B,3\n"));
  CHECK(warned("nodes.csv:6: skipped 1 comment that looks like a row, for \"#2\""));
  CHECK(warned("ranges.csv:5: skipped 2 comments that look like rows"));
  CHECK(warned("put it in quotes"));
  CHECK(
      is_clean(nodes + "#A,anchor,1,1\n#id,role,x,y\n# so, it, seems, 2\n", ranges + "#A,tag,9\n"));
  CHECK(warnings.empty());
  CHECK(is_clean(nodes, ranges + "#REF!,tag,9\n"));
  CHECK(warned("1 row with a spreadsheet's error"));
}

TEST_CASE_FIXTURE(Room, "rows and columns of totals are skipped with a warning") {
  for (const std::string total : {"Total", "TOTAL:", "Sum", "Grand Total", "Average", "A Total"}) {
    CAPTURE(total);
    CHECK(is_clean(nodes + total + ",4,4,3\n", ranges + total + ",,7.5\n"));
    CHECK(warned("nodes.csv:6: skipped 1 row of totals"));
    CHECK(warned("ranges.csv:5: skipped 1 row of totals"));
  }
  CHECK(is_clean(anchors, ranges + ",Total,7.5\n"));
  CHECK(is_clean(nodes, "t,from,to,range\n1,A,tag,2.5\n1,B,tag,3.2\n1,C,tag,1.8\nTotal,,,7.5\n"));
  for (const std::string& listed : {nodes, anchors}) {
    CHECK(is_clean(listed, ",A,B,C,Total\ntag,2.5,3.2,1.8,7.5\nTotal,2.5,3.2,1.8,7.5\n"));
    CHECK(warned("the column \"Total\""));
  }
  CHECK(links(clean, "from,to,loss\nA,tag,0.5\nMean,,0.5\n").size() == 1);
}

TEST_CASE_FIXTURE(Room, "a node may be called Total") {
  CHECK(read_tables(anchors + "Total,,,\n", "from,to,range\nTotal,A,1\n").names.back() == "Total");
  CHECK(read_tables(anchors, "from,to,range\nTotal,A,1\n").names.back() == "Total");
  CHECK(read_tables(anchors + "Total,sensor,,\n", ",A,B\nTotal,1,3\n").ranges.size() == 2);
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(Room, "a logger's header names the two ends") {
  const std::string rows = "\n12.00,tag,A,2.5\n12.02,tag,B,3.2\n12.04,tag,C,1.8\n";
  for (const char* header : {"timestamp,tag_id,anchor_id,distance", "t,TagID,AnchorID,range_m",
                             "time,tx_id,rx_id,d", "time,node,peer,range"})
    CHECK_MESSAGE(is_clean(nodes, header + rows), std::string(header));
  CHECK(is_clean(nodes, "tag_id,tag,anchor,range" + rows));
  for (const std::string& listed : {nodes, anchors})
    for (const char* header : {"when,who,whom,distance", "when,who,whom,how_far"})
      CHECK_REFUSED(is_clean(listed, header + rows), "ranges.csv:1: there is no column \"from\"");
  CHECK_REFUSED(read_tables("id,role,x,y\n1,anchor,0,0\n2,anchor,1,0\n3,sensor,,\n",
                            "when,who,whom,distance\n0.5,3,1,2.5\n0.6,3,2,2.5\n"),
                "there is no column \"from\"");
}

TEST_CASE_FIXTURE(Room, "NaN is an empty cell") {
  CHECK(is_clean(anchors + "tag,sensor,nan,NaN\n",
                 ranges + "A,tag,NaN\nB,tag,-nan(ind)\nC,tag,1.#QNAN\n"));
  CHECK(warned("ranges.csv:5: 3 ranges with no reading skipped"));
  CHECK(is_clean(nodes, ",A,B,C,tag\ntag,2.5,3.2,1.8,NaN\nA,NaN,NaN,NaN,2.5\n"));
  CHECK(!links(clean, "from,to,loss,delay_ms\nA,tag,0.5,NaN\n")[0].delay);
  CHECK_REFUSED(is_clean(nodes + "D,anchor,NaN,NaN\n", ranges), "has no position");
  CHECK_REFUSED(is_clean(nodes, ranges + "A,tag,inf\n"), "not a finite number");
}

TEST_CASE_FIXTURE(Room, "beside a table of anchors alone, every other id is a sensor") {
  const std::string rows = "\nA,0,0\nB,4,0\nC,0,3\n";
  CHECK(is_clean(anchors, ranges));
  CHECK(is_clean("id,x,y" + rows, ranges, "anchors = ['A', 'B', 'C']"));
  CHECK(is_clean("anchor,x,y" + rows, ranges));
  CHECK(is_clean("anchor_id,x,y" + rows, ranges));
  CHECK(warnings.empty());
  CHECK(is_clean("id,x,y" + rows, ranges));
  CHECK(warned("its 3 nodes are taken as anchors"));
}

TEST_CASE_FIXTURE(Room, "a new id that is another spelling of an old one gets a warning") {
  read_tables(anchors, ranges + "a,tag,2.5\n");
  CHECK(warned(R"("A" and "a" are taken as two nodes)"));
  read_tables(anchors, ranges + "A,Tag.,2.5\n");
  CHECK(warned(R"("tag" and "Tag.")"));
  read_tables(anchors, "from,to,range\nA,8.0,1\nB,8,3\n");
  CHECK(warned(R"("8.0" and "8")"));
  read_tables(anchors, "from,to,range\nA,1.11,1\nA,11.1,1\n");
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(Room, "a table of links with no rows gets a warning") {
  CHECK(links(clean, "from,to,delivery\n").empty());
  CHECK(warned("links.csv: the table has no rows"));
}

TEST_CASE_FIXTURE(Room, "with no anchors the nodes need no table") {
  const auto alone = [&](const std::string& table, const std::string& keys = "") {
    folder.write("ranges.csv", table);
    return read("ranges = 'ranges.csv'\n" + keys);
  };
  const std::string list = "from,to,range\na,b,3\na,d,4\nb,d,5\n";
  const Survey map = alone(list);
  CHECK((map.names == Names{"a", "b", "d"} && map.dimension == 2 && map.ranges.size() == 3));
  for (const char* matrix :
       {",a,b,d\na,0,3,4\nb,3,0,5\nd,4,5,0\n", "a,b,d\na,0,3,4\nb,3,0,5\nd,4,5,0\n",
        "a,b,d\n0,3,4\n3,0,5\n4,5,0\n", "id,a,b,d\na,-,3,4\nb,,-,5\n"})
    CHECK_MESSAGE(same_survey(alone(matrix), map), std::string(matrix));
  CHECK(alone("0 3 4\n3 0 5\n4 5 0\n").names == Names{"1", "2", "3"});
  CHECK(alone("i,j,d\n0,1,3\n0,2,4\n1,2,5\n").ranges.size() == 3);
  CHECK(alone(list, "dimensions = 3").dimension == 3);
  CHECK(alone("from,to,range [cm]\na,b,3\n").unit == "cm");
  CHECK(warnings.empty());

  CHECK(same_survey(read_tables("id,role\na,sensor\nb,sensor\nd,sensor\n", list), map));
  CHECK(warnings.empty());
  CHECK(read_tables("id,x,y,z\na,,,\nb,,,\nd,,,\n", list).dimension == 3);
  CHECK(read_tables("id,x,y\na,0,0\nb,3,0\nd,0,4\n", list).sites[1].position == Point{3, 0, 0});
  CHECK(warned("the map is relative"));
  CHECK(
      !read_tables("id,x,y\na,0,0\nb,3,0\nd,0,4\n", ",a,b,d\na,0,3,4\nb,3,0,5\n").sites[0].anchor);
  CHECK_REFUSED(read_tables(nodes, ranges, "dimensions = 3"),
                "the given positions have 2 coordinates");
  CHECK_REFUSED(alone(list, "bounds.x = [0, 1]"), "the map may lie anywhere");
}

TEST_CASE_FIXTURE(Room, "a column of nodes that looks meant to change the answer gets a warning") {
  const auto with_column = [&](const std::string& heading) {
    return is_clean("id,role,x,y," + heading + nodes.substr(nodes.find('\n')), ranges);
  };
  for (const std::string heading :
       {"altitude_msl", "Antenna height", "known", "offset", "moving"}) {
    CHECK(with_column(heading));
    CHECK(warned("the column \"" + heading + "\" is not used"));
  }
  CHECK(with_column("alternate_id"));
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(Room, "marks under fixed that overrule an anchor's type get a warning") {
  const std::string header = "id,type,x,y,fixed\nA,anchor,0,0,x\nB,anchor,4,0,x\n";
  CHECK(is_clean(header + "C,anchor,0,3,x\ntag,sensor,,,\n", ranges));
  CHECK(warnings.empty());
  read_tables(header + "C,anchor,0,3,\ntag,sensor,,,\n", ranges);
  CHECK(warned("nodes.csv:4: \"C\" is taken as a sensor"));
}

TEST_CASE_FIXTURE(Room, "a median over a log of a node that moves gets a warning") {
  const std::string log = "time,from,to,range\n0,A,tag,2\n1,A,tag,2.01\n2,A,tag,4\n";
  read_tables(nodes, log, "readings = 'median'");
  CHECK(warnings.empty());
  read_tables(nodes, log + "3,A,tag,2.02\n", "readings = 'median'");
  CHECK(warnings.empty());
  read_tables(nodes, log + "3,A,tag,3\n", "readings = 'median'");
  CHECK(warned("from 2.01 to 3; `moving` names the nodes that move"));
}
