#include "adlm/study/report.hpp"

#include "adlm/output/report/html_report.hpp"
#include "adlm/study/stress/stress_folder.hpp"
#include "adlm/study/sweep_data.hpp"

namespace adlm {

std::filesystem::path write_report(const std::filesystem::path& folder, const Catalog& catalog) {
  if (std::filesystem::exists(folder / "sweep.json"))
    return write_page(folder, sweep_data(folder));
  if (std::filesystem::exists(folder / "stress.json"))
    return stress::write_stress_report(folder);
  if (std::filesystem::exists(folder / "summary.json"))
    return write_run_report(folder, catalog);
  throw InputError(
      {folder.string()},
      "has no summary.json or sweep.json or stress.json; name a folder that `adlm run`, "
      "`adlm sweep` or `adlm stress` wrote");
}

}  // namespace adlm
