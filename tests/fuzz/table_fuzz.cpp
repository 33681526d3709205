// Any bytes, read as each kind of table, give either an InputError or a sound result.
// The first byte picks the kind.
//
// sources: core/graph.cpp core/random.cpp core/text.cpp kinds/localization/generate*.cpp
// sources: input/field.cpp input/value.cpp input/table/*.cpp simulation/scenario/read_links.cpp
// sources: kinds/localization/read/lengths.cpp kinds/localization/read/readings.cpp
// sources: kinds/localization/read/roster.cpp kinds/localization/read/read_generator.cpp
// sources: kinds/localization/read/read_nodes.cpp kinds/localization/read/read_ranges.cpp
// sources: kinds/localization/read/read_start.cpp kinds/localization/read/read_survey.cpp
// sources: kinds/localization/read/mentions.cpp kinds/localization/read/timeline.cpp
// sources: kinds/localization/read/read_model.cpp kinds/localization/read/read_regions.cpp
// sources: kinds/localization/read/matrix_shape.cpp kinds/localization/earth.cpp
// libraries: GeographicLib

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <set>

#include <unistd.h>

#include "adlm/input/table/table.hpp"
#include "adlm/input/table/text_file.hpp"
#include "adlm/kinds/localization/read/read_survey.hpp"
#include "adlm/simulation/scenario/read_links.hpp"

namespace adlm::fuzz {
namespace {

void require(bool holds) {
  if (!holds)
    std::abort();
}

/// A file that is removed at the end of the scope.
class TemporaryTable {
 public:
  TemporaryTable(const std::string& name, std::string_view bytes)
      : path_(std::filesystem::temp_directory_path() /
              ("adlm-fuzz-" + std::to_string(getpid()) + "-" + name)) {
    std::ofstream(path_, std::ios::binary) << bytes;
  }
  TemporaryTable(const TemporaryTable&) = delete;
  TemporaryTable& operator=(const TemporaryTable&) = delete;
  ~TemporaryTable() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  std::string path() const { return path_.string(); }

 private:
  std::filesystem::path path_;
};

void require_finite(const Point& point) {
  require(std::isfinite(point[0]) && std::isfinite(point[1]) && std::isfinite(point[2]));
}

void require_sound(const Survey& survey) {
  require(std::set(survey.names.begin(), survey.names.end()).size() == survey.sites.size());
  for (const Site& site : survey.sites) {
    require(site.position || !site.anchor);
    require_finite(site.position.value_or(Point{}));
  }
  std::set<NodePair> pairs;
  for (const Range& range : survey.ranges) {
    require(range.from < range.to && range.to < survey.sites.size());
    require(pairs.emplace(range.from, range.to).second);
    require(!survey.sites[range.from].anchor || !survey.sites[range.to].anchor ||
            survey.model.unknowns() > 0);
    require_finite({range.range, range.squared, range.weight});
    require(range.range >= 0 && range.weight > 0);
  }
  require(survey.powers.size() == (survey.model.path_loss ? survey.ranges.size() : 0));
  require(survey.boxes.empty() || survey.boxes.size() == survey.sites.size());
  for (const Box& box : survey.boxes)
    require(std::ranges::equal(box.low, box.high, std::less_equal{}));
  for (const Track& track : survey.tracks)
    for (NodeId step = 0; step < track.times.size(); ++step)
      require(survey.names.at(track.first + step) == track.id + '@' + track.times[step] &&
              survey.track_of(track.first + step) == &track);
}

Survey checked_survey(std::initializer_list<std::pair<const char*, Value::Data>> keys) {
  Value problem;
  for (const auto& [key, data] : keys)
    problem.set(key, data);
  InputFiles inputs(".");
  Warnings warnings;
  ReadContext context{1, inputs, warnings};
  Survey survey = read_survey(Field(problem), context);
  require_sound(survey);
  return survey;
}

void read_any_columns(std::string_view bytes) {
  const std::string text = decode_text(std::string(bytes), "table");
  require(text.find('\r') == std::string::npos);
  Table table(text, "table");
  std::size_t most = table.rows_left(limits::nodes, "rows");
  while (table.next()) {
    require(most-- > 0);
    table.id(0);
    for (std::size_t column = 1; column < table.headings().size(); ++column)
      require(std::isfinite(table.optional_number(column).value_or(0)));
  }
}

void read_as(char kind, std::string_view bytes) {
  static const TemporaryTable nodes(
      "nodes", "id,role,x [m],y\n1,anchor,0,0\n2,anchor,4,0\na,sensor,1,1\nb,sensor,,\n");
  static const TemporaryTable ranges("ranges", "from,to,range\n1,a,1\n2,a,3\na,b,2\n");
  static const Survey survey = checked_survey({{"nodes", nodes.path()}, {"ranges", ranges.path()}});
  static const Graph graph(4, std::vector<NodePair>{{0, 2}, {1, 2}, {2, 3}});
  static const TemporaryTable log("log", "time,from,to,range\n0.5,1,a,1\n1,2,a,3\n1,a,b,2\n");
  static const Survey tracks =
      checked_survey({{"nodes", nodes.path()}, {"ranges", log.path()}, {"moving", "a"}});
  if (std::string_view("nroslbeptm").find(kind) == std::string_view::npos)
    return read_any_columns(bytes);

  const TemporaryTable input("input", bytes);
  const Value::List origin{{{0.0}, {0.0}}};
  Warnings warnings;
  if (kind == 'n')
    checked_survey({{"nodes", input.path()}});
  if (kind == 'r')
    checked_survey({{"nodes", nodes.path()}, {"ranges", input.path()}});
  if (kind == 'o')
    checked_survey({{"anchors", Value::Table{{{origin, {}, "1"}, {origin, {}, "2"}}}},
                    {"ranges", input.path()}});
  if (kind == 'b')
    checked_survey({{"nodes", input.path()},
                    {"ranges", ranges.path()},
                    {"bounds", Value::Table{{{Value::List{{{0.0}, {2.0}}}, {}, "z"}}}}});
  if (kind == 'e')
    checked_survey({{"ranges", input.path()}, {"readings", "median"}, {"offset", "common"}});
  if (kind == 'p')
    checked_survey({{"nodes", nodes.path()}, {"ranges", input.path()}, {"path_loss", "fit"}});
  if (kind == 't')
    checked_survey({{"nodes", nodes.path()},
                    {"ranges", input.path()},
                    {"moving", Value::List{{{"a"}, {"b"}}}},
                    {"window", "200ms"}});
  if (kind == 's' || kind == 'm')
    for (const Point& point :
         read_start_table(input.path(), kind == 's' ? survey : tracks, warnings))
      require_finite(point);
  if (kind == 'l')
    for (const LinkRow& row : read_links_table(input.path(), graph, survey.names, warnings))
      require(graph.link(row.from, row.to) && std::abs(row.loss.value_or(0) - 0.5) <= 0.5 &&
              row.delay.value_or(Time{}) >= Time{});
}

}  // namespace
}  // namespace adlm::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    if (size > 0)
      adlm::fuzz::read_as(bytes[0], bytes.substr(1));
  } catch (const adlm::InputError& error) {
    adlm::fuzz::require(*error.what() != '\0');
  }
  return 0;
}
