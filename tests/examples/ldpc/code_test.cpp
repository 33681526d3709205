#include <bit>
#include <regex>

#include "adlm/core/graph.hpp"
#include "ldpc/alist.hpp"
#include "support/refused.hpp"

namespace {

const ldpc::Code hamming{7, {{0, 2, 4, 6}, {1, 2, 5, 6}, {3, 4, 5, 6}}};

std::string hamming_with(const std::string& pattern, const std::string& replacement) {
  using namespace adlm::test;
  return std::regex_replace(read_bytes(source_dir() / "docs/examples/ldpc/hamming.alist"),
                            std::regex(pattern), replacement);
}

/// The length of the shortest cycle, by a breadth-first search from each bit.
int girth_of(const ldpc::Code& code) {
  std::vector<adlm::NodePair> edges;
  for (std::size_t check = 0; check < code.checks.size(); ++check)
    for (const std::uint32_t bit : code.checks[check])
      edges.emplace_back(bit, code.bits + check);
  const adlm::Graph graph(code.bits + code.checks.size(), edges);
  int girth = INT32_MAX;
  for (adlm::NodeId root = 0; root < code.bits; ++root) {
    std::map<adlm::NodeId, int> depth{{root, 0}};
    std::vector<adlm::NodeId> queue{root};
    for (std::size_t i = 0; i < queue.size(); ++i)
      for (const adlm::NodeId next : graph.neighbours(queue[i])) {
        if (depth.try_emplace(next, depth[queue[i]] + 1).second)
          queue.push_back(next);
        else if (depth[next] > depth[queue[i]])
          girth = std::min(girth, 2 * depth[next]);
      }
  }
  return girth;
}

}  // namespace

TEST_CASE("Tanner's code has 93 checks of rank 91, and girth 8") {
  const ldpc::Code code = ldpc::tanner_code();
  CHECK(code.bits == 155);
  CHECK(code.checks.size() == 93);
  CHECK(ldpc::Encoder(code).dimension() == 155 - 91);
  CHECK(girth_of(code) == 8);
  CHECK(girth_of(hamming) == 4);
}

TEST_CASE("the encoder draws codewords, and all of them evenly") {
  ldpc::Code code = hamming;
  code.checks.push_back({0, 1, 4, 5});  // the sum of the first two
  const ldpc::Encoder encoder(code);
  std::map<unsigned long, int> counts;
  for (std::uint64_t seed = 0; seed < 1600; ++seed)
    ++counts[encoder.random_codeword({seed, adlm::Purpose::data}).to_ulong()];
  CHECK(counts.size() == 16);
  for (const auto& [word, count] : counts) {
    CHECK(std::abs(count - 100) < 40);
    for (const unsigned long check : {0b1010101, 0b1100110, 0b1111000})
      CHECK(std::popcount(word & check) % 2 == 0);
  }
}

TEST_CASE("an alist file may have padding, blank lines, comments and any spacing") {
  for (const auto& edit :
       std::map<std::string, std::string>{{"^$", ""},
                                          {" 0", ""},
                                          {"\n", " \n\n"},
                                          {" ", " \t"},
                                          {"^7 3", "# Hamming\n7 3 # bits, checks"},
                                          {"4 5 6 7\n", "7 6 5 4"}})
    CHECK_MESSAGE(ldpc::parse_alist(hamming_with(edit.first, edit.second), "h") == hamming,
                  edit.first);

  const ldpc::Code with_a_lone_bit{3, {{0, 2}}};
  CHECK(ldpc::parse_alist("3 1\n1 2\n1 0 1\n2\n1\n0\n1\n1 3\n", "h") == with_a_lone_bit);
  CHECK(ldpc::parse_alist("3 1\n1 2\n1 0 1\n2\n1\n\n1\n1 3\n", "h") == with_a_lone_bit);
}

TEST_CASE("a faulty alist file is refused with its line") {
  const std::vector<std::array<const char*, 3>> faults{
      {"[^]*", "", "h: the file ends before the counts"},
      {"^7 3", "7 3 16", "h:1: expected 2 numbers for the counts of bits and checks, but found 3"},
      {"^7 3", "7,3", "h:1: expected whole numbers with spaces between, but found \"7,3\""},
      {"^7 3", "-7 3", "h:1: expected whole numbers"},
      {"^7 3", "7 0", "h:1: a code needs"},
      {"^7 3", "16385 3", "h:1: 16385 is over the limit of 16384"},
      {"^7 3", "7 99999999999", "h:1: 99999999999 is over the limit"},
      {"^7 3", "3 7", "h:3: expected 3 numbers for the degrees of the bits, but found 7"},
      {"3 4\n", "3 3\n", "h:4: a check has degree 4, but the header allows 3"},
      {"1 2 0", "0 1 0", "h:7: expected 2 numbers for the checks of bit 3 (counted from 1)"},
      {"1 2 0", "1 4 0", "h:7: the checks of bit 3 include 4, but there are only 3"},
      {"1 2 0", "2 2 0", "h:7: the checks of bit 3 include 2 twice"},
      {"1 2 0", "1 3 0", "h:13: the lists of bit 3 and check 2 disagree"},
      {"4 5 6 7", "1 5 6 7", "h:14: the lists of bit 1 and check 3 disagree"},
      {"4 5 6 7\n", "", "h:13: the file ends before the bits of check 3"},
      {"4 5 6 7\n", "$&\n1 2\n", "h:16: there are more numbers after the last check"}};
  for (const auto& fault : faults)
    CHECK_REFUSED(ldpc::parse_alist(hamming_with(fault[0], fault[1]), "h"), fault[2]);
}
