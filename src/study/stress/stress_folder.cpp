#include "adlm/study/stress/stress_folder.hpp"

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/input/table/text_file.hpp"
#include "adlm/output/earlier_results.hpp"
#include "adlm/output/report/html_report.hpp"
#include "adlm/output/result_folder.hpp"
#include "adlm/study/stress/failure_text.hpp"

namespace adlm::stress {
namespace {

namespace fs = std::filesystem;

constexpr int stress_format = 1;
constexpr std::size_t failures_on_a_page = 200;
constexpr std::size_t failure_bytes_on_a_page = 8'000;
constexpr std::array unit_names{"", "share", "s", "bit/s"};

PageJson ranges_json(std::span<const Range> ranges) {
  PageJson list = PageJson::array();
  for (const Range& range : ranges)
    list.push_back(range.assignment(range.first) + ".." + Amount{range.last, range.unit}.text());
  return list;
}

/// With the fingerprint, all that decides the results.
PageJson settings_json(const Study& study) {
  return {{"methods", study.plan.grid.methods},
          {"margins", ranges_json(study.margins)},
          {"seeds", study.rules.seeds},
          {"share", study.rules.share},
          {"plans", study.plans},
          {"within", ranges_json(study.within)},
          {"seed", study.scenario.network.seed()},
          {"worse", study.worse}};
}

PageJson margin_json(const Margin& margin) {
  const auto value_of = [](const std::optional<MarginPoint>& point) {
    return point ? PageJson(point->value) : PageJson();
  };
  PageJson points = PageJson::array();
  for (const MarginPoint& point : margin.points) {
    const Spread share = point.share();
    points.push_back({{"value", point.value},
                      {"text", margin.shown(point.value)},
                      {"runs", point.runs},
                      {"failed", point.failed},
                      {"share", share.middle},
                      {"share_low", share.low},
                      {"share_high", share.high},
                      {"holds", point.holds}});
  }
  return {{"method", margin.method},
          {"key", margin.range.key},
          {"unit", unit_names.at(static_cast<std::size_t>(margin.shown_unit()))},
          {"logarithmic", margin.range.is_logarithmic()},
          {"holds_from", value_of(margin.holds_from)},
          {"holds_up_to", value_of(margin.holds_up_to)},
          {"fails_from", value_of(margin.fails_from)},
          {"monotone", margin.is_monotone()},
          {"remarks", margin.remarks()},
          {"points", std::move(points)}};
}

PageJson manifest_of(const Study& study, const Discoveries& found, std::size_t runs) {
  PageJson json{{"format", stress_format},
                {"problem", study.plan.grid.problem},
                {"fingerprint", study.plan.grid.fingerprint},
                {"stress", settings_json(study)},
                {"finished", found.finished},
                {"runs", runs},
                {"summary", found.summary()},
                {"unexpected", found.unexpected(study.scenario)}};
  for (const char* list : {"margins", "searches", "failures", "inputs"})
    json[list] = PageJson::array();
  for (const std::vector<Margin>& along_a_key : found.margins)
    for (const Margin& margin : along_a_key)
      json["margins"].push_back(margin_json(margin));
  for (const MethodSearch& search : found.search.methods)
    json["searches"].push_back({{"method", search.method},
                                {"plans", search.plans},
                                {"failed", search.failed},
                                {"fails_without_faults", search.fails_without_faults}});
  for (const Failure& failure : found.search.failures)
    json["failures"].push_back({{"file", failure_file(json["failures"].size() + 1)},
                                {"method", failure.method},
                                {"cause", failure.cause},
                                {"status", name_of(failure.ending.status)},
                                {"sentence", failure.sentence},
                                {"reason", failure.ending.reason},
                                {"plans", failure.plans}});
  for (const InputFiles::File& input : study.plan.inputs)
    json["inputs"].push_back(fs::path(input.copy).filename().string());
  return json;
}

std::string dumped(const PageJson& json) {
  return json.dump(2, ' ', false, PageJson::error_handler_t::replace) + "\n";
}

PageJson read_manifest(const fs::path& folder) {
  const fs::path file = folder / "stress.json";
  // Copying or printing a document nested without bound would overflow the stack.
  const auto shallow = [](int depth, PageJson::parse_event_t /*event*/, PageJson& /*part*/) {
    return depth < 8;
  };
  PageJson json = PageJson::parse(read_text_file(file, limits::table_bytes), shallow, false);
  const auto is_list = [&](const char* key) { return json[key].is_array(); };
  if (!json.is_object() || json["format"] != stress_format || !json["stress"].is_object() ||
      !std::ranges::all_of(std::array{"summary", "unexpected", "margins", "failures"}, is_list) ||
      !std::ranges::all_of(json["failures"], &PageJson::is_object))
    throw InputError({file.string()},
                     "is not a stress test in format 1; restore it as adlm wrote it, or run again");
  return json;
}

StudyMarks marks_of(const Study& study) {
  const auto is_same = [&study](const fs::path& folder) {
    PageJson json = read_manifest(folder);
    return json["fingerprint"] == study.plan.grid.fingerprint &&
           dumped(json["stress"]) == dumped(settings_json(study));
  };
  const auto is_unfinished = [is_same](const fs::path& folder) {
    // The report is the last file to be written.
    return is_same(folder) &&
           (read_manifest(folder)["finished"] != true || !fs::exists(folder / "report.html"));
  };
  return {"stress", "a stress test of another scenario, other tables or other flags", is_same,
          is_unfinished};
}

std::string margins_csv(const Discoveries& found) {
  std::string text = "method,key,holds_up_to,fails_from\n";
  for (const std::vector<Margin>& along_a_key : found.margins)
    for (const Margin& margin : along_a_key) {
      append_csv(margin.method, text);
      append_csv(margin.range.key, text += ',');
      for (const std::optional<MarginPoint>& point : {margin.holds_up_to, margin.fails_from})
        append_csv(point ? Cell(point->value) : Cell(), text += ',');
      text += '\n';
    }
  return text;
}

}  // namespace

StressFolder::StressFolder(const Study& study, const std::optional<fs::path>& out, bool force)
    : study_(&study),
      path_(claim_study_folder(marks_of(study), out, force, study.scenario.file)),
      lock_(path_) {
  check_replaceable(path_, std::array<std::string, 3>{"stress.csv", "margins.csv", "failures"});
  // The inputs are copied first, since one of them may be an earlier result in this folder.
  copy_inputs(study.plan.inputs, path_);
  // Its failures may have been edited since, and would come out the same.
  was_finished_ =
      !force && fs::exists(path_ / "stress.json") && read_manifest(path_)["finished"] == true;
  if (was_finished_)
    return;
  // Old rows go before the manifest is replaced, so that a kill cannot leave them under the new.
  if (force)
    fs::remove(path_ / "stress.csv");
  if (fs::exists(path_ / "stress.json"))
    remove_results(path_, {"stress.json", "stress.csv"});
  save({}, 0);
  remove_results(path_, {"stress.json", "stress.csv"});
  replace_file(path_ / "scenario.toml", study.plan.scenario);
}

void StressFolder::save(const Discoveries& found, std::size_t runs) const {
  if (was_finished_ && !found.finished)
    return;
  replace_file(path_ / "stress.json", dumped(manifest_of(*study_, found, runs)));
  if (!found.finished)
    return;
  replace_file(path_ / "margins.csv", margins_csv(found));
  std::vector<InputFiles::File> inputs = study_->plan.inputs;
  for (InputFiles::File& input : inputs)
    input.original = path_ / input.copy;
  for (std::size_t i = 0; i < found.search.failures.size(); ++i) {
    const fs::path file = path_ / failure_file(i + 1);
    if (was_finished_ && fs::exists(file))
      continue;
    fs::create_directories(file.parent_path());
    copy_inputs(inputs, file.parent_path());
    replace_file(file,
                 failure_scenario(found.search.failures[i], study_->scenario, study_->written));
  }
}

std::string failure_file(std::size_t number) {
  return fmt::format("failures/{}/scenario.toml", number);
}

fs::path write_stress_report(const fs::path& folder) {
  PageJson data = read_manifest(folder);
  data["kind"] = "stress";
  data["failure_count"] = data["failures"].size();
  PageJson& failures = data["failures"];
  if (failures.size() > failures_on_a_page)
    failures.erase(failures.begin() + failures_on_a_page, failures.end());
  for (std::size_t i = 0; i < failures.size(); ++i) {
    const fs::path file = folder / failure_file(i + 1);
    failures[i]["plans"] = failures[i]["plans"].size();
    failures[i]["scenario"] =
        fs::exists(file)
            ? page_text(read_text_file(file, limits::scenario_bytes), failure_bytes_on_a_page)
            : "";
  }
  return write_page(folder, std::move(data));
}

}  // namespace adlm::stress
