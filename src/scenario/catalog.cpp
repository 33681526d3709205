#include "adlm/scenario/catalog.hpp"

#include "adlm/scenario/read_localization.hpp"
#include "adlm/scenario/read_method.hpp"

namespace adlm {

Catalog Catalog::standard() {
  Catalog catalog;
  catalog.kinds["localization"] = read_localization;
  catalog.algorithms["auto"] = read_auto;
  for (const char* name : {"admm", "adpm", "dgd"})
    catalog.algorithms[name] = read_paper_method;
  return catalog;
}

void allow_method_keys(const Field& method, std::vector<std::string> keys) {
  keys.insert(keys.begin(), {"name", "algorithm", "expect"});
  method.allow(keys);
}

}  // namespace adlm
