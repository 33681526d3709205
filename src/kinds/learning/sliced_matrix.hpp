#pragma once

#include <array>

#include "adlm/kinds/learning/dataset.hpp"

namespace adlm {

/// A sparse matrix laid out for quick products (sliced ELLPACK). Rows of like length are taken
/// eight at a time, which fills the processor's vector units and spares it a wrong guess at each
/// row's end. A matrix that is mostly full keeps its zeros, and needs no columns.
class SlicedMatrix {
 public:
  SlicedMatrix(const SparseRows& rows, bool transposed);

  /// sum += M x
  void add_product(const double* x, double* sum) const;

 private:
  static constexpr std::size_t lanes = 8;

  /// A step has one entry of each of a slice's rows. A row that has ended is padded with zeros.
  using Values = std::array<double, lanes>;
  using ColumnPairs = std::array<std::uint64_t, lanes / 2>;  ///< since loads limit the speed
  struct Slice {
    std::size_t end = 0;  ///< of its steps
    std::array<std::uint32_t, lanes> rows{};
  };

  template <bool full>
  void multiply(const double* x, double* sum) const;

  std::vector<Values> values_;        ///< by step
  std::vector<ColumnPairs> columns_;  ///< the same, or none if a slice's step k is column k
  std::vector<Slice> slices_;
};

}  // namespace adlm
