#include <charconv>
#include <iostream>

#include "adlm/study/pool.hpp"
#include "soak/soak.hpp"

namespace {

using adlm::test::SoakOptions;

constexpr const char* usage =
    R"(usage: tests/soak/run COUNT|FIRST..LAST [--jobs N] [--kind KIND] [--out DIR]
Runs the random scenarios of seeds 1 to COUNT, or of a range, and checks every `converged`.
--kind skips those of other kinds. A scenario that ends in a false claim, a crash or a hang is
saved in DIR, by default results/soak, and the exit code is then 1.
)";

std::uint64_t read_count(std::string_view text) {
  constexpr std::uint64_t most = 10'000'000;
  std::uint64_t count = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr != end || count < 1 || count > most)
    throw std::invalid_argument('"' + std::string(text) + "\" is no whole number from 1 to 10^7");
  return count;
}

void keep_kind(std::set<std::uint64_t>& seeds, const std::string& kind) {
  std::erase_if(seeds, [&](auto seed) { return adlm::test::RandomScenario(seed).kind() != kind; });
  if (seeds.empty())
    throw std::invalid_argument("none of these seeds draws the kind \"" + kind + '"');
}

SoakOptions read_options(const std::vector<std::string>& words) {
  if (words.size() % 2 == 0)
    throw std::invalid_argument("give the seeds, and a value for each flag");
  SoakOptions options{.jobs = adlm::usable_cores(), .out = "results/soak"};
  const std::size_t dots = words[0].find("..");
  const bool is_range = dots != std::string::npos;
  const std::uint64_t first = is_range ? read_count(words[0].substr(0, dots)) : 1;
  const std::uint64_t last = read_count(words[0].substr(is_range ? dots + 2 : 0));
  if (last < first)
    throw std::invalid_argument("the last seed is before the first");
  for (std::uint64_t seed = first; seed <= last; ++seed)
    options.seeds.insert(seed);
  for (std::size_t i = 1; i < words.size(); i += 2)
    if (words[i] == "--jobs")
      options.jobs = read_count(words[i + 1]);
    else if (words[i] == "--kind")
      keep_kind(options.seeds, words[i + 1]);
    else if (words[i] == "--out")
      options.out = words[i + 1];
    else
      throw std::invalid_argument("there is no flag " + words[i]);
  return options;
}

}  // namespace

int main(int count, char** words) try {
  const auto result = adlm::test::soak(read_options({words + 1, words + count}), std::cerr);
  std::cout << result.table();
  return result.offences.empty() ? 0 : 1;
} catch (const std::invalid_argument& error) {
  std::cerr << error.what() << '\n' << usage;
  return 2;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
