// Release 0.1's result folders and flags, which lie beside the public data.
#include <regex>
#include <set>
#include <sstream>

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "adlm/model/catalog.hpp"
#include "adlm/output/result_reader.hpp"
#include "support/trial.hpp"

namespace {

namespace fs = std::filesystem;
using namespace adlm::test;

std::optional<fs::path> release_folder() {
  auto folder = public_data("../released/0.1");
  if (!folder || fs::exists(*folder))
    return folder;
  fmt::print("skipped: there is no {}\n", folder->string());
  return std::nullopt;
}

/// The relative error that is allowed, or nothing if only the columns and the keys must stay.
using Tolerance = std::optional<double>;

/// Wording and diagnostics may change.
Tolerance tolerance_for(const std::string& key, Tolerance tolerance) {
  static const std::set<std::string> exempt{"reason",          "remarks", "std_error",  "flags",
                                            "sensors_flagged", "noise",   "fingerprint"};
  return exempt.contains(key) ? std::nullopt : tolerance;
}

bool agrees(double now, double then, double tolerance) {
  return std::abs(now - then) <= std::max(tolerance * std::abs(then), 1e-10);
}

bool agrees(const std::string& now, const std::string& then, double tolerance) {
  const auto number = [](const std::string& cell) {
    char* end = nullptr;
    const double value = std::strtod(cell.c_str(), &end);
    return cell.empty() || *end != '\0' ? std::nan("") : value;
  };
  return now == then || agrees(number(now), number(then), tolerance);
}

/// The first difference, or "".
std::string csv_difference(const fs::path& new_file, const fs::path& old_file,
                           Tolerance tolerance) {
  adlm::ResultReader now(new_file);
  adlm::ResultReader then(old_file);
  for (const std::string& column : then.columns())
    if (!now.find(column))
      return "no column " + column;
  if (!tolerance)
    return "";
  for (int row = 1; then.next(); ++row) {
    if (!now.next())
      return "fewer rows";
    for (const std::string& column : then.columns()) {
      const std::string& is = now.text(now.need(column));
      const std::string& was = then.text(then.need(column));
      if (tolerance_for(column, tolerance) && !agrees(is, was, *tolerance))
        return fmt::format("{} of row {} is {}, and was {}", column, row, is, was);
    }
  }
  return now.next() ? "more rows" : "";
}

void compare_json(const nlohmann::json& now, const nlohmann::json& then, Tolerance tolerance) {
  if (then.is_object()) {
    for (const auto& member : then.items()) {
      CAPTURE(member.key());
      REQUIRE(now.contains(member.key()));
      compare_json(now[member.key()], member.value(), tolerance_for(member.key(), tolerance));
    }
  } else if (then.is_array() && !then.empty() && (tolerance || then[0].is_object())) {
    REQUIRE(now.size() == then.size());
    for (std::size_t i = 0; i < then.size(); ++i)
      compare_json(now[i], then[i], tolerance);
  } else if (tolerance) {
    INFO(now.dump(), " was ", then.dump());
    const bool numbers = now.is_number() && then.is_number();
    CHECK((numbers ? agrees(now.get<double>(), then.get<double>(), *tolerance) : now == then));
  }
}

nlohmann::json json_in(const fs::path& file) {
  return nlohmann::json::parse(read_bytes(file));
}

void compare_folders(const fs::path& now, const fs::path& then, Tolerance tolerance) {
  for (const auto& entry : fs::recursive_directory_iterator(then)) {
    const fs::path name = entry.path().lexically_relative(then);
    CAPTURE(name.string());
    REQUIRE(fs::exists(now / name));
    if (name.parent_path() == "inputs")
      CHECK(read_bytes(now / name) == read_bytes(entry));
    else if (name.extension() == ".csv")
      CHECK_EQ(csv_difference(now / name, entry, tolerance), "");
    else if (name.extension() == ".json")
      compare_json(json_in(now / name), json_in(entry), tolerance);
  }
}

struct SavedFolder {
  std::string name;
  std::string kind;
  Tolerance tolerance;  ///< none for `auto`, which may change its way
  Arguments command{"run"};
};

std::vector<SavedFolder> saved_folders() {
  return {{"paper-lossy", "localization", 1e-4},  // it starts at a saddle, where rounding grows
          {"field-admm", "localization", 1e-9},
          {"field-auto", "localization", std::nullopt},
          {"crash", "localization", std::nullopt},
          {"async-faults", "localization", 1e-9},
          {"sync-trace", "localization", 1e-9, {"run", "--trace"}},
          {"cos-sin", "two-block", 1e-9},
          {"robust-regression", "consensus", std::nullopt},
          {"sweep",
           "localization",
           1e-9,
           {"sweep", "--vary", "network.loss=0%,30%", "--vary", "schedule.mode=deadline,async",
            "--seeds", "1..2"}}};
}

/// For each flag in a help text, whether it takes a value.
std::map<std::string, bool> flags_in(const std::string& help) {
  static const std::regex option(R"(^ +(-[-a-z]+(?:, *-[-a-z]+)*)( [A-Z0-9][^a-z ]*(?: |$))?)");
  static const std::regex name("-[-a-z]+");
  std::map<std::string, bool> flags;
  std::istringstream lines(help);
  std::smatch found;
  for (std::string line; std::getline(lines, line);)
    if (std::regex_search(line, found, option))
      for (std::sregex_iterator flag(found[1].first, found[1].second, name), end; flag != end;
           ++flag)
        flags[flag->str()] = found[2].matched;
  return flags;
}

}  // namespace

TEST_CASE("the scenarios that release 0.1 saved give its results again") {
  const auto release = release_folder();
  if (!release)
    return;
  for (const SavedFolder& saved : saved_folders()) {
    CAPTURE(saved.name);
    if (!adlm::Catalog::standard().kinds.contains(saved.kind)) {
      fmt::print("skipped: {} needs the kind {}\n", saved.name, saved.kind);
      continue;
    }
    const fs::path then = *release / "results" / saved.name;
    const Scratch scratch;
    Arguments command = saved.command;
    command.insert(command.begin() + 1, {then / "scenario.toml", "--out", scratch / "now"});
    REQUIRE(invoke(command, Via::actors).code == 0);
    compare_folders(scratch / "now", then, saved.tolerance);
    if (saved.tolerance)
      continue;
    const nlohmann::json run = json_in(scratch / "now/summary.json")["runs"][0];
    const double objective = json_in(then / "summary.json")["runs"][0]["objective"];
    CHECK(run["status"].get<std::string>() == "converged");
    CHECK(run["objective"].get<double>() <= objective + 1e-6 * std::abs(objective));
  }
}

TEST_CASE("`adlm report` builds a report from each result folder of release 0.1") {
  const auto release = release_folder();
  if (!release)
    return;
  for (const SavedFolder& saved : saved_folders()) {
    CAPTURE(saved.name);
    const fs::path then = *release / "results" / saved.name;
    const Scratch copy;
    for (const auto& entry : fs::directory_iterator(then))
      if (entry.is_regular_file())
        fs::copy(entry, copy.path());
    REQUIRE(invoke({"report", copy.path()}).code == 0);
    const auto summary = json_in(then / (saved.name == "sweep" ? "sweep.json" : "summary.json"));
    CHECK(contains(read_bytes(copy / "report.html"), summary["problem"].get<std::string>()));
  }
}

TEST_CASE("every subcommand of release 0.1 still has its flags") {
  const auto release = release_folder();
  if (!release)
    return;
  // Each help text follows a line such as "$ adlm run --help".
  const std::string text = read_bytes(*release / "flags.txt");
  const std::regex heading(R"(\$ adlm (\w*) ?--help)");
  std::size_t checked = 0;
  for (std::sregex_iterator found(text.begin(), text.end(), heading), end; found != end; ++found) {
    const std::string command = found->str(1);
    CAPTURE(command);
    const std::string rest = found->suffix();
    const Printed help =
        invoke(command.empty() ? Arguments{"--help"} : Arguments{command, "--help"});
    REQUIRE(contains(help.out, "adlm " + command));
    const auto now = flags_in(help.out);
    for (const auto& flag : flags_in(rest.substr(0, rest.find("$ adlm")))) {
      CAPTURE(flag.first);
      REQUIRE(now.contains(flag.first));
      CHECK(now.at(flag.first) == flag.second);
      ++checked;
    }
  }
  CHECK(checked == 49);
}
