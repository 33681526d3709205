#include "alist.hpp"

#include <algorithm>
#include <charconv>
#include <sstream>

#include <adlm/core/error.hpp>
#include <fmt/format.h>

namespace ldpc {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// The lines of a file as whole numbers, without blank lines and comments.
class Lines {
 public:
  Lines(const std::string& text, const std::string& source) : text_(text), where_{source} {}

  [[noreturn]] void fail(const std::string& message) const {
    throw adlm::InputError(where_, message);
  }

  /// The next line, which must have `count` numbers.
  Numbers exactly(std::size_t count, const std::string& what) {
    Numbers numbers = next();
    if (numbers.empty())
      fail(fmt::format("the file ends before {}; check that it was not cut short", what));
    if (numbers.size() != count)
      fail(fmt::format("expected {} numbers for {}, but found {}", count, what, numbers.size()));
    return numbers;
  }

  /// The next line, or nothing at the end of the file.
  Numbers next() {
    Numbers numbers;
    for (std::string line; numbers.empty() && std::getline(text_, line);) {
      ++where_.line;
      std::istringstream words(line.substr(0, line.find('#')));
      for (std::string word; words >> word;)
        if (const std::uint32_t number = parse(word); number > 0 || !skips_zeros)
          numbers.push_back(number);
    }
    return numbers;
  }

  bool skips_zeros = false;

 private:
  std::uint32_t parse(const std::string& word) const {
    std::uint32_t number = 0;
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, number);
    if (error == std::errc::invalid_argument || stop != end)
      fail(fmt::format("expected whole numbers with spaces between, but found \"{:.20}\"", word));
    if (error != std::errc() || number > size_limit)
      fail(fmt::format("{:.20} is over the limit of {} bits or checks", word, size_limit));
    return number;
  }

  std::istringstream text_;
  adlm::Where where_;
};

Numbers read_degrees(Lines& lines, std::size_t count, std::uint32_t largest, const char* node) {
  Numbers degrees = lines.exactly(count, fmt::format("the degrees of the {}s", node));
  if (const auto most = std::ranges::max(degrees); most > largest)
    lines.fail(fmt::format("a {} has degree {}, but the header allows {}", node, most, largest));
  return degrees;
}

/// One bit's checks or one check's bits, in order and counted from 0.
Numbers read_list(Lines& lines, std::uint32_t degree, std::uint32_t most, const std::string& what) {
  if (degree == 0)
    return {};  // its line is blank or all padding, and so is skipped
  Numbers list = lines.exactly(degree, what + " (counted from 1)");
  std::ranges::sort(list);
  if (list.back() > most)
    lines.fail(fmt::format("{} include {}, but there are only {}", what, list.back(), most));
  if (const auto twice = std::ranges::adjacent_find(list); twice != list.end())
    lines.fail(fmt::format("{} include {} twice", what, *twice));
  for (std::uint32_t& index : list)
    --index;
  return list;
}

}  // namespace

Code parse_alist(const std::string& text, const std::string& source) {
  Lines lines(text, source);
  const Numbers size = lines.exactly(2, "the counts of bits and checks");
  const std::uint32_t bits = size[0];
  const std::uint32_t checks = size[1];
  if (bits == 0 || checks == 0)
    lines.fail("a code needs at least one bit and one check");
  const Numbers largest = lines.exactly(2, "the largest degrees of a bit and of a check");
  const Numbers bit_degrees = read_degrees(lines, bits, largest[0], "bit");
  const Numbers check_degrees = read_degrees(lines, checks, largest[1], "check");

  lines.skips_zeros = true;  // they pad a list to the largest degree
  Code code{bits, std::vector<Numbers>(checks)};
  for (std::uint32_t bit = 0; bit < bits; ++bit)
    for (const std::uint32_t check :
         read_list(lines, bit_degrees[bit], checks, fmt::format("the checks of bit {}", bit + 1)))
      code.checks[check].push_back(bit);

  for (std::uint32_t check = 0; check < checks; ++check) {
    const Numbers listed = read_list(lines, check_degrees[check], bits,
                                     fmt::format("the bits of check {}", check + 1));
    Numbers unmatched;
    std::ranges::set_symmetric_difference(listed, code.checks[check], back_inserter(unmatched));
    if (!unmatched.empty())
      lines.fail(fmt::format("the lists of bit {} and check {} disagree: only one names the other",
                             unmatched[0] + 1, check + 1));
  }
  if (!lines.next().empty())
    lines.fail("there are more numbers after the last check; a file holds one code");
  return code;
}

}  // namespace ldpc
