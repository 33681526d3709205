#include "adlm/kinds/learning/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "adlm/kinds/learning/widest_vectors.hpp"

namespace adlm {

SlicedMatrix::SlicedMatrix(const SparseRows& rows, bool transposed) {
  const auto for_each_entry = [&](const auto& use) {
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      for (std::size_t k = rows.starts[row]; k < rows.starts[row + 1]; ++k)
        transposed ? use(rows.columns[k], row, rows.values[k])
                   : use(row, rows.columns[k], rows.values[k]);
  };
  std::vector<std::uint32_t> lengths;
  std::size_t width = 0;
  for_each_entry([&](std::uint32_t row, std::uint32_t column, double /*value*/) {
    width = std::max<std::size_t>(width, column + 1);
    lengths.resize(std::max<std::size_t>(lengths.size(), row + 1));
    ++lengths[row];
  });
  std::vector<std::uint32_t> order(lengths.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::uint32_t row) { return lengths[row] == 0; });
  std::ranges::sort(order, {}, [&](std::uint32_t row) { return std::pair(~lengths[row], row); });

  const bool full = 3 * rows.values.size() >= 2 * order.size() * width;
  // Where each row's next entry goes, as its step times `lanes` plus its lane.
  std::vector<std::size_t> next(lengths.size());
  std::size_t first = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i % lanes == 0) {
      first = slices_.empty() ? 0 : slices_.back().end;
      slices_.push_back({first + (full ? width : lengths[order[i]])});
    }
    slices_.back().rows[i % lanes] = order[i];
    next[order[i]] = first * lanes + i % lanes;
  }
  values_.resize(slices_.empty() ? 0 : slices_.back().end);
  columns_.resize(full ? 0 : values_.size());
  for_each_entry([&](std::uint32_t row, std::uint32_t column, double value) {
    const std::size_t at =
        full ? next[row] + column * lanes : std::exchange(next[row], next[row] + lanes);
    values_[at / lanes][at % lanes] = value;
    if (!full)
      columns_[at / lanes][at % lanes / 2] |= std::uint64_t{column} << (at % 2 * 32);
  });
}

template <bool full>
[[gnu::always_inline]] inline void SlicedMatrix::multiply(const double* x, double* sum) const {
  using Four [[gnu::vector_size(4 * sizeof(double))]] = double;
  std::size_t step = 0;
  for (const Slice& slice : slices_) {
    Four low{};
    Four high{};
    for (const std::size_t first = step; step != slice.end; ++step) {
      const Values& a = values_[step];
      const auto factor = [&](std::size_t lane) {
        return x[full ? step - first
                      : static_cast<std::uint32_t>(columns_[step][lane / 2] >> (lane % 2 * 32))];
      };
      low += Four{a[0], a[1], a[2], a[3]} * Four{factor(0), factor(1), factor(2), factor(3)};
      high += Four{a[4], a[5], a[6], a[7]} * Four{factor(4), factor(5), factor(6), factor(7)};
    }
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < 4; ++lane) {
      sum[slice.rows[lane]] += low[lane];
      sum[slice.rows[lane + 4]] += high[lane];
    }
  }
}

void SlicedMatrix::add_product(const double* x, double* sum) const {
  with_widest_vectors([&] { columns_.empty() ? multiply<true>(x, sum) : multiply<false>(x, sum); });
}

}  // namespace adlm
