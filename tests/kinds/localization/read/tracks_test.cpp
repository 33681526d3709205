// Moving nodes, from the log to the faults that name them.
#include <map>

#include <fmt/format.h>

#include "adlm/kinds/localization/localization.hpp"
#include "adlm/simulation/scenario/read_network.hpp"
#include "kinds/localization/read/surveys.hpp"

using namespace adlm;
using namespace std::chrono_literals;

namespace {

using Names = std::vector<std::string>;

struct Logged : test::SurveyFolder {
  const std::string anchors = "id,role,x,y\nA,anchor,0,0\nB,anchor,4,0\n";
  const std::string header = "time,from,to,range\n";
  /// Two tags that also range to each other, and a post that stands still.
  const std::string log = header +
                          "10,p,A,2\n9.5,p,A,1\n9.50,B,p,4\n10,p,B,3\n10,q,p,5\n10,q,A,3\n11,q,"
                          "post,2\n11,q,B,1\n,post,A,2\n7,post,B,3\n";

  Survey with(const std::string& table, const std::string& keys = "moving = ['p', 'q']") {
    return read_tables(anchors, table, keys);
  }

  Names times(const std::string& table, const std::string& window) {
    return with(table, "moving = 'p'\nwindow = '" + window + "'").tracks.at(0).times;
  }

  NetworkSettings network(const std::string& toml) {
    const Localization problem(with(log), {}, {}, 1);
    Value root = parse_toml(toml, "s.toml");
    InputFiles files(folder.path());
    ReadContext context{1, files, warnings};
    return read_network(Field(root), problem, 1, context);
  }
};

std::map<std::string, double> ranges_by_name(const Survey& survey) {
  std::map<std::string, double> ranges;
  for (const Range& range : survey.ranges)
    ranges[survey.names[range.from] + " " + survey.names[range.to]] = range.range;
  return ranges;
}

}  // namespace

TEST_CASE_FIXTURE(Logged, "a moving node is a sensor for each of its times, in their order") {
  const Survey survey = with(log);
  CHECK(survey.names == Names{"A", "B", "p@9.5", "p@10", "q@10", "q@11", "post"});
  CHECK((survey.tracks[1].id == "q" && survey.tracks[1].first == 4 &&
         survey.tracks[1].times == Names{"10", "11"}));
  CHECK(ranges_by_name(survey) == std::map<std::string, double>{{"A p@9.5", 1},
                                                                {"A p@10", 2},
                                                                {"B p@9.5", 4},
                                                                {"B p@10", 3},
                                                                {"p@10 q@10", 5},
                                                                {"A q@10", 3},
                                                                {"q@11 post", 2},
                                                                {"B q@11", 1},
                                                                {"A post", 2},
                                                                {"B post", 3}});
  CHECK(warnings.empty());
  CHECK(with(log + "12,p,A,NaN\n12,p,p,0\n").names == survey.names);
}

TEST_CASE_FIXTURE(Logged, "a window opens at a node's first reading that is in no earlier one") {
  const std::string rows = "0.3,p,A,1\n0.1,p,A,1\n0.29,p,B,3\n0.35,p,B,3\n";
  CHECK(times(header + rows, "200ms") == Names{"0.1", "0.3"});
  CHECK(warnings.empty());
  CHECK(times("time [ms],from,to,range\n" + rows, "200us") == Names{"0.1", "0.3"});
  CHECK(times(header + "23:59:59.95,p,A,1\n00:00:00.05,p,B,3\n00:00:01,p,A,1\n", "200ms") ==
        Names{"23:59:59.95", "00:00:01"});
  with(header + rows, "moving = ['p']");
  CHECK(warned("only one range at 4 of its 4 times"));
  times(header + rows + rows, "1s");
  CHECK(warned("fall into one window"));
  CHECK_REFUSED(times(header + "1714573805123,p,A,1\n", "200ms"), "time [ms]");
  with(header + rows + "0.4,p,A,2\n", "");
  CHECK(warned("`moving` names the nodes that move"));
  read_tables("id,role,x,y\nA,anchor,0,0\n", header + "0,p,A,1\n0,q,A,1\n1,q,A,2\n",
              "moving = ['p']");
  CHECK(warned("`moving` names the nodes that move"));
}

TEST_CASE_FIXTURE(Logged, "a track keeps its node's known axes, and not its true position") {
  const Survey survey =
      read_tables("id,role,x,y,fixed\np,sensor,1,2,y\nA,anchor,0,0,\nB,anchor,4,0,\n",
                  header + "1,p,A,2\n2,p,B,3\n", "moving = ['p']");
  CHECK((survey.boxes[1].fixes(1) && !survey.boxes[2].fixes(1) && !survey.sites[1].position));
  CHECK(warned("true position is not used"));
}

TEST_CASE_FIXTURE(Logged, "what cannot be a track is refused with the cause") {
  CHECK_REFUSED(with(log, "moving = ['A']"), "is an anchor");
  CHECK_REFUSED(with(log, "moving = ['Post']"), "did you mean \"post\"");
  CHECK_REFUSED(with(log, "moving = ['post']"),
                "ranges.csv:10: column \"time\": the cell is empty");
  CHECK_REFUSED(with(log, "window = '1s'"), "there are none");
  CHECK_REFUSED(with(log + "1,p@10,A,1\n"), "as another node is");
  CHECK_REFUSED(with("from,to,range\np,A,1\n"), "there is no column \"time\"");
  CHECK_REFUSED(with(",A,B\np,1,3\n"), "a matrix has no times");
}

TEST_CASE_FIXTURE(Logged, "a solution with times is a start") {
  const Survey survey = with(log);
  const auto start = [&](const std::string& rows) {
    return read_start_table(folder.write("start.csv", "id;time;x;y\npost;;9;9\nq;;5;5\n" + rows),
                            survey, warnings);
  };
  CHECK(start("p;10;2;2\np;9,50;1;1\n") ==
        std::vector<Point>{{0, 0}, {4, 0}, {1, 1}, {2, 2}, {5, 5}, {5, 5}, {9, 9}});
  CHECK_REFUSED(start("p;10;2;2\n"), "no start for \"p@9.5\"");
  CHECK_REFUSED(start("p;11;2;2\n"), "is not a time of \"p\"");
}

TEST_CASE_FIXTURE(Logged, "a fault that names a moving node holds at all of its times") {
  const auto event = [&](const std::string& what) {
    return network("[event]\nat = '1s'\n" + what).events.at(0);
  };
  CHECK(std::get<Crash>(event("crash = ['p', 'q@11']").what).nodes == std::vector<NodeId>{2, 3, 5});
  CHECK(event("crash = 'p'").begins == "crash of p");
  CHECK(std::get<Partition>(event("partition = [['q', 'A']]").what).groups[0] ==
        std::vector<NodeId>{4, 5, 0});
  CHECK(std::get<Cut>(event("cut = [['A', 'p'], ['q', 'p']]").what).links ==
        std::vector<NodePair>{{0, 2}, {0, 3}, {4, 3}});
  CHECK_REFUSED(event("cut = [['p', 'post']]"), "there is no link p -> post");

  auto slow = network("schedule.stragglers = { 'p@10' = '2ms', p = '1ms' }").schedule.stragglers;
  CHECK((slow.size() == 2 && slow[2].quantile(0.5) == 1ms && slow[3].quantile(0.5) == 2ms));
  folder.write("links.csv", "from,to,delay_ms\np,B,5\n");
  auto links = network("network.links = 'links.csv'").links;
  CHECK((links.size() == 2 && links[{2, 1}].delay == 5ms && links[{3, 1}].delay == 5ms));
}

TEST_CASE_FIXTURE(Logged, "a long log in reverse gives each time its readings") {
  constexpr int count = 25'000;
  std::string table = header;
  for (int time = count; time > 0; --time)
    table += fmt::format("{0}.02,p,B,{0}\n{0},p,A,{0}\n", time);
  const Survey survey = with(table, "moving = 'p'\nwindow = '100ms'");
  CHECK(survey.ranges.size() == 2 * count);
  CHECK(std::ranges::all_of(survey.ranges,
                            [](const Range& range) { return range.range == range.to - 1; }));
}
