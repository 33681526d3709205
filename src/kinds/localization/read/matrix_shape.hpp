#pragma once

#include <optional>
#include <vector>

#include "adlm/kinds/localization/read/roster.hpp"

/// Tells a distance matrix from a list of ranges.
namespace adlm {

/// Which nodes the rows and columns of a matrix stand for.
struct MatrixShape {
  /// By column of the table. Nothing for the labels, and for a heading that is no known node.
  std::vector<std::optional<NodeId>> columns;
  /// The column whose cells name the rows. Without one, the rows are as the columns.
  std::optional<std::size_t> labels;
};

/// With no nodes to go by, a matrix shows by its diagonal, and its header then lists them. Those of
/// one with no header are numbered from 1.
void list_nodes_of_matrix(Table& table, Roster& roster);

/// Moves `table` to the header of a matrix, if it holds one.
std::optional<MatrixShape> find_matrix(Table& table, Roster& roster, Warnings& warnings);

}  // namespace adlm
