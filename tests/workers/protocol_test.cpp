#include "adlm/remote/protocol.hpp"

#include <bit>

#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "adlm/remote/assignment.hpp"
#include "adlm/remote/endpoint.hpp"
#include "workers/workers.hpp"

using namespace adlm;
using namespace adlm::test;

namespace {

Scenario field_of(int sensors, const Scratch& scratch) {
  return load_scenario(scratch.write("field.toml",
                                     "method = [{ algorithm = 'admm' }]\n"
                                     "event = [{ at = '1s', crash = [1] }]\n"
                                     "problem.generate = { degree = 10, sensors = " +
                                         std::to_string(sensors) + " }"));
}

Bytes share_of(const Scenario& scenario, std::size_t workers) {
  const Division division(scenario.problem->graph(), std::vector<std::uint32_t>(workers, 1));
  return assignment_frame(scenario, scenario.world(scenario.methods[0]), division, 0).body;
}

/// A kind of a user's own, which keeps what it finds in the file that its `notes` names.
Catalog catalog_that_reads(std::string& notes) {
  Catalog catalog = Catalog::standard();
  catalog.kinds["noted"] = [&notes](const Field& table, ReadContext& context) {
    notes = read_bytes(context.inputs.open(table.need("notes", "\"notes.txt\"")));
    Value defaults;
    return Catalog::standard().kinds.at("localization")(Field(defaults), context);
  };
  return catalog;
}

}  // namespace

TEST_CASE("addresses are read in each form, and refused with a remedy") {
  CHECK(parse_endpoint("a.example:80", "") == Endpoint{"a.example", 80});
  CHECK(parse_endpoint("[::1]:80", "").text() == "[::1]:80");
  CHECK(parse_endpoint("[::1]", "") == Endpoint{"::1", default_worker_port});
  CHECK(parse_endpoint("host", "") == Endpoint{"host", default_worker_port});
  CHECK(parse_endpoint("80", "") == Endpoint{"127.0.0.1", 80});
  CHECK(parse_endpoint(":80", "") == Endpoint{"127.0.0.1", 80});
  for (const char* bad : {"", "host:", "host:65536", "host:-1", "host:8x", "::1", "tcp://a:1"})
    CHECK_THROWS_AS(parse_endpoint(bad, "--listen"), InputError);
}

TEST_CASE("frames come out whole however the stream is cut") {
  Bytes stream;
  append_frame(frame_of(Hello{}), stream);
  append_frame({Topic::heartbeat}, stream);
  append_frame({Topic::tally, Bytes(1000, 'x')}, stream);
  for (const std::size_t piece : {1, 7, 16, 5000}) {
    FrameSplitter splitter;
    std::vector<Frame> frames;
    for (std::size_t at = 0; at < stream.size(); at += piece)
      for (std::span<const char> bytes(&stream[at], std::min(piece, stream.size() - at));
           !bytes.empty();)
        if (auto frame = splitter.take(bytes))
          frames.push_back(*frame);
    REQUIRE(frames.size() == 3);
    CHECK(read_hello(frames[0].body).version == Hello::own_version());
    CHECK(frames[2].body == Bytes(1000, 'x'));
  }
}

TEST_CASE("a parcel keeps every bit of a payload of any length") {
  using Limits = std::numeric_limits<double>;
  const Graph graph(3, std::array{NodePair{0, 2}, NodePair{1, 2}});
  std::vector<double> values{Limits::quiet_NaN(), Limits::infinity(), Limits::denorm_min(), -0.0};
  Packet read;
  for (const std::size_t length : {500, 4, 8, 7, 0}) {
    values.resize(length, 0.1);
    Parcel parcel;
    pack({1, 2}, {.tag = 9, .fate = Fate::lost, .payload = Payload(values)}, parcel);
    ByteReader bytes(parcel.bytes);
    CHECK(unpack(bytes, graph, 1, read) == NodePair{1, 2});
    CHECK((bytes.empty() && read.link == 1 && read.tag == 9 && read.fate == Fate::lost));
    const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value); };
    CHECK(std::ranges::equal(read.payload.values(), values, {}, bits, bits));
  }
  Parcel astray;
  pack({0, 1}, {}, astray);
  ByteReader bytes(astray.bytes);
  CHECK_THROWS_AS(unpack(bytes, graph, 1, read), Garbled);
}

TEST_CASE("a tally keeps its partials and its exact sums") {
  const Scratch scratch;
  Tally tally;
  for (const double term : {1e100, 1.0, -1e100})
    tally.add(Report{.seen = {.objective = term, .partials = {{7, 0.25}}}});
  const Observation seen =
      read_tally(frame_of(tally).body, *field_of(12, scratch).problem).observation();
  CHECK(seen.objective == 1);
  CHECK(seen.partials == std::vector<Term>{{7, 0.75}});
}

TEST_CASE("parts are even, few edges cross, and a worker is sent only its own") {
  const Scratch scratch;
  const Scenario scenario = field_of(4000, scratch);
  const Graph& graph = scenario.problem->graph();
  const Division division(graph, std::vector<std::uint32_t>{1, 2, 1});
  std::size_t crossing = 0;
  std::array<double, 4> arcs{};
  for (NodeId node = 0; node < graph.size(); ++node)
    for (const NodeId peer : graph.neighbours(node)) {
      ++arcs.at(division.part_of(node));
      crossing += division.part_of(node) < division.part_of(peer) ? 1 : 0;
    }
  CHECK(crossing < graph.edge_count() / 20);
  CHECK(std::ranges::max(arcs) < 1.05 * std::ranges::min(arcs));
  CHECK(division.worker_of(2) == 1);
  CHECK(share_of(scenario, 4).size() < share_of(scenario, 1).size() * 3 / 10);
}

TEST_CASE("a damaged assignment is read or refused, and never crashes") {
  const Scratch scratch;
  const Catalog catalog = Catalog::standard();
  const Bytes whole = share_of(field_of(12, scratch), 2);
  CHECK(read_assignment(whole, catalog).parts.size() == 1);
  Draws draws(1, Purpose::method);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    Bytes damaged(whole.begin(), whole.begin() + draws.below(whole.size()));
    CHECK_THROWS_AS(read_assignment(damaged, catalog), Garbled);
    damaged = whole;
    damaged[draws.below(whole.size())] = static_cast<char>(0xff);
    try {
      read_assignment(damaged, catalog);
    } catch (const std::runtime_error&) {
      ++refused;
    }
  }
  CHECK(refused > 10);
}

TEST_CASE("a worker opens no file that a coordinator names") {
  const Scratch scratch;
  const auto secret = scratch.write("secret.txt", "secret");
  for (const std::string& name : {secret.string(), "../.." + secret.string()}) {
    Bytes body;
    ByteWriter out(body);
    out.put_list("seed = 1\nproblem = { kind = 'noted', notes = '" + name + "' }");
    out.put<std::uint32_t>(0);
    std::string notes;
    CHECK_THROWS_WITH(read_assignment(body, catalog_that_reads(notes)),
                      doctest::Contains("a worker opens none"));
    CHECK(notes.empty());
  }
}

TEST_CASE("a kind of a user's own reaches a worker with the contents of its tables") {
  const Scratch scratch;
  scratch.write("notes.txt", "a,b\n");
  std::string notes;
  const Catalog catalog = catalog_that_reads(notes);
  const Scenario scenario = load_scenario(scratch.write("s.toml", R"(
    problem = { kind = "noted", notes = "notes.txt" }
    method = [{ algorithm = "admm" }])"),
                                          {}, catalog);
  const Bytes body = share_of(scenario, 2);
  std::filesystem::remove(scratch / "notes.txt");
  notes.clear();
  CHECK(read_assignment(body, catalog).problem->graph().size() == 14);
  CHECK(notes == "a,b\n");
}
