#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

/// The linear algebra of problems whose size is known only when they are read. Eigen does the
/// work, behind this header, since each unit that includes it takes long to compile.
namespace adlm::dense {

using Vector = std::vector<double>;

/// By rows.
struct Matrix {
  Matrix() = default;
  Matrix(std::size_t height, std::size_t width)
      : rows(height), columns(width), data(height * width) {}

  double& operator()(std::size_t i, std::size_t j) { return data[i * columns + j]; }
  double operator()(std::size_t i, std::size_t j) const { return data[i * columns + j]; }
  std::span<double> row(std::size_t i) { return {data.data() + i * columns, columns}; }
  std::span<const double> row(std::size_t i) const { return {data.data() + i * columns, columns}; }
  void add_row(std::span<const double> values);

  std::size_t rows = 0;
  std::size_t columns = 0;
  Vector data;
};

double dot(std::span<const double> a, std::span<const double> b);
double norm(std::span<const double> a);
/// The largest size of an entry. NaN counts as infinite.
double largest(std::span<const double> a);
/// sum += factor · a
void add(std::span<double> sum, double factor, std::span<const double> a);

Vector times(const Matrix& m, std::span<const double> x);
Vector transposed_times(const Matrix& m, std::span<const double> y);
/// MᵀM
Matrix gram(const Matrix& m);
/// B H Bᵀ: the quadratic form H on the span of the rows of B.
Matrix restricted(const Matrix& h, const Matrix& basis);

/// Of a symmetric matrix.
struct Spectrum {
  explicit Spectrum(const Matrix& symmetric);

  /// The shortest solution, with every axis left out whose value is not above `zero`.
  Vector solve(std::span<const double> right, double zero) const;
  /// The axes whose value is not above `zero`.
  Matrix null_space(double zero) const;

  Vector values;  ///< increasing
  Matrix axes;    ///< a unit row for each
};

/// The directions along which no row changes. Rows count as dependent within an angle of 1e-6.
Matrix null_space(Matrix rows);
inline std::size_t rank(const Matrix& m) {
  return m.columns - null_space(m).rows;
}

/// One term of a sparse symmetric matrix, on or below the diagonal. Repeated ones add up.
struct Entry {
  std::uint32_t row;
  std::uint32_t column;
  double value;
};

/// How many of the `shifts`, which increase, leave the matrix not positive definite when they are
/// added to its diagonal.
std::size_t indefinite_shifts(std::size_t size, std::span<const Entry> entries,
                              std::span<const double> shifts);

/// Returns the value at x, and adds the gradient and the Hessian to zeros.
using Expand = std::function<double(std::span<const double> x, std::span<double> gradient,
                                    std::span<double> hessian)>;

/// `minimize_newton` for any number of variables. False if it found no minimum.
bool newton(const Expand& expand, Vector& x, double scale, double tie_break);

}  // namespace adlm::dense
