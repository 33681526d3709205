#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "adlm/core/graph.hpp"

namespace adlm {

/// What one node holds when a run ends.
struct NodeState {
  std::vector<double> copies;  ///< x and y, stacked as the node's Layout says
  std::vector<double> duals;   ///< followed by the multipliers of its constraints, if it has any
  bool down = false;
  std::vector<NodeId> left_out;  ///< neighbours that are down, or whose link is forgotten
};

/// Where a run ended.
struct Solution {
  std::vector<double> values;  ///< z: the values of each node's own variables, node after node
  std::vector<NodeState> nodes;
};

/// A value in a result file. The first alternative is "does not apply".
using Cell = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

inline Cell cell_of(const std::optional<double>& value) {
  return value ? Cell(*value) : Cell();
}

/// A table in the result folder. Its first column, `method`, is added for it.
struct ResultTable {
  std::string name;  ///< "solution" is written to solution.csv
  std::vector<std::string> columns;
};

class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void row(std::string_view table, std::span<const Cell> cells) = 0;
};

/// What a problem has to say of a solution, besides its rows.
struct Findings {
  std::vector<std::string> remarks;  ///< sentences for the verdict
  /// For summary.json. A dot in a name nests it: "certificate.feasibility".
  std::vector<std::pair<std::string, Cell>> facts;
  /// The positions of the remarks that warn of nothing, which a brief verdict leaves out.
  std::vector<std::size_t> routine_remarks{};
  /// Where only the whole solution gives it, it takes the place of the last round's.
  std::optional<double> rmse{};
};

}  // namespace adlm
