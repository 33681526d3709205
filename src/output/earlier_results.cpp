#include "adlm/output/earlier_results.hpp"

#include <algorithm>
#include <fstream>
#include <optional>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "adlm/core/error.hpp"

namespace adlm {
namespace {

namespace fs = std::filesystem;

/// The file's content, if it is a JSON object with all these keys.
std::optional<nlohmann::json> json_with(const fs::path& file,
                                        std::initializer_list<const char*> keys) {
  if (!fs::is_regular_file(file))
    return std::nullopt;
  auto json = nlohmann::json::parse(std::ifstream(file), nullptr, false);
  if (!std::ranges::all_of(keys, [&](const char* key) { return json.contains(key); }))
    return std::nullopt;
  return json;
}

std::optional<nlohmann::json> run_summary(const fs::path& folder) {
  return json_with(folder / "summary.json", {"format", "problem", "events", "runs"});
}

bool has_near_start(const fs::path& file, std::string_view mark, std::size_t bytes) {
  std::string start(bytes, ' ');
  if (fs::is_regular_file(file))
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find(mark) != std::string::npos;
}

/// Every result table starts with this column. A spreadsheet may add a BOM and a quote.
bool is_result_table(const fs::path& file) {
  return has_near_start(file, "method", 10);
}

std::vector<std::string> tables_of(const nlohmann::json& summary, const fs::path& folder) {
  // Release 0.1 kept no list.
  static const nlohmann::json usual{"convergence.csv", "solution.csv", "frames.csv",
                                    "outliers.csv",    "left_out.csv", "trace.csv"};
  std::vector<std::string> tables;
  for (const auto& entry : summary.contains("files") ? summary["files"] : usual)
    if (const fs::path name = entry.is_string() ? entry.get<std::string>() : "";
        name == name.filename() && name.extension() == ".csv" && is_result_table(folder / name))
      tables.push_back(name.string());
  return tables;
}

bool is_own_folder(const fs::path& path) {
  return fs::is_directory(fs::symlink_status(path));
}

/// The failures that a stress test saved, with each folder after its files.
void add_failures(const nlohmann::json& manifest, const fs::path& folder,
                  std::vector<std::string>& files) {
  if (!is_own_folder(folder / "failures"))
    return;
  for (std::size_t number = 1; number <= manifest["failures"].size(); ++number) {
    const std::string saved = fmt::format("failures/{}", number);
    if (!is_own_folder(folder / saved))
      continue;
    if (is_own_folder(folder / saved / "inputs")) {
      for (const auto& input : manifest["inputs"])
        if (const fs::path name = input.is_string() ? input.get<std::string>() : "";
            name == name.filename() && fs::is_regular_file(folder / saved / "inputs" / name))
          files.push_back(saved + "/inputs/" + name.string());
      files.push_back(saved + "/inputs");
    }
    files.insert(files.end(), {saved + "/scenario.toml", saved});
  }
  files.emplace_back("failures");
}

}  // namespace

std::vector<std::string> run_tables(const fs::path& folder) {
  const auto summary = run_summary(folder);
  return summary ? tables_of(*summary, folder) : std::vector<std::string>{};
}

std::vector<std::string> earlier_results(const fs::path& folder) {
  std::vector<std::string> files;
  if (has_near_start(folder / "report.html", "<title>adlm report</title>", 1000))
    files.emplace_back("report.html");
  if (const auto summary = run_summary(folder)) {
    std::ranges::move(tables_of(*summary, folder), std::back_inserter(files));
    files.emplace_back("summary.json");
  }
  if (json_with(folder / "sweep.json", {"format", "problem", "fingerprint", "vary"})) {
    for (const char* name : {"sweep.csv", "sweep_curves.csv", "sweep_summary.csv"})
      if (is_result_table(folder / name))
        files.emplace_back(name);
    files.emplace_back("sweep.json");
  }
  if (const auto manifest =
          json_with(folder / "stress.json", {"format", "stress", "failures", "inputs"})) {
    for (const char* name : {"stress.csv", "margins.csv"})
      if (is_result_table(folder / name))
        files.emplace_back(name);
    add_failures(*manifest, folder, files);
    files.emplace_back("stress.json");
  }
  return files;
}

void check_replaceable(const fs::path& folder, std::span<const std::string> tables) {
  const std::vector<std::string> earlier = earlier_results(folder);
  std::vector<std::string> claimed{"summary.json", "sweep.json", "stress.json", "report.html"};
  claimed.insert(claimed.end(), tables.begin(), tables.end());
  if (earlier.empty() || !earlier.back().ends_with(".json"))
    claimed.insert(claimed.end(), {"scenario.toml", "inputs"});
  for (const std::string& name : claimed)
    if (fs::exists(fs::symlink_status(folder / name)) && std::ranges::count(earlier, name) == 0)
      throw InputError({"--out " + folder.string()},
                       fmt::format("its {} is not from an earlier run, and the results need that "
                                   "name; move it, or name another folder",
                                   name));
}

}  // namespace adlm
