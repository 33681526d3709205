#include "adlm/solve/dense/dense.hpp"

#include <Eigen/SparseCholesky>

#include "adlm/solve/newton.hpp"

namespace adlm::dense {

void Matrix::add_row(std::span<const double> values) {
  data.insert(data.end(), values.begin(), values.end());
  ++rows;
}

double dot(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += a[i] * b[i];
  return sum;
}

double norm(std::span<const double> a) {
  return std::sqrt(dot(a, a));
}

double largest(std::span<const double> a) {
  double most = 0;
  for (const double value : a)
    most = std::isnan(value) ? HUGE_VAL : std::max(most, std::abs(value));
  return most;
}

void add(std::span<double> sum, double factor, std::span<const double> a) {
  for (std::size_t i = 0; factor != 0 && i < a.size(); ++i)
    sum[i] += factor * a[i];
}

Vector times(const Matrix& m, std::span<const double> x) {
  Vector result(m.rows);
  for (std::size_t i = 0; i < m.rows; ++i)
    result[i] = dot(m.row(i), x);
  return result;
}

Vector transposed_times(const Matrix& m, std::span<const double> y) {
  Vector result(m.columns);
  for (std::size_t i = 0; i < m.rows; ++i)
    add(result, y[i], m.row(i));
  return result;
}

Matrix gram(const Matrix& m) {
  Matrix result(m.columns, m.columns);
  for (std::size_t i = 0; i < m.rows; ++i)
    for (std::size_t j = 0; j < m.columns; ++j)
      add(result.row(j), m(i, j), m.row(i));
  return result;
}

Matrix restricted(const Matrix& h, const Matrix& basis) {
  Matrix result(0, basis.rows);
  for (std::size_t i = 0; i < basis.rows; ++i)
    result.add_row(times(basis, transposed_times(h, basis.row(i))));
  return result;
}

Spectrum::Spectrum(const Matrix& symmetric)
    : values(symmetric.rows), axes(symmetric.rows, symmetric.rows) {
  const auto size = static_cast<Eigen::Index>(symmetric.rows);
  if (size == 0)
    return;
  const Eigen::MatrixXd copy = Eigen::MatrixXd::Map(symmetric.data.data(), size, size);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(copy);
  std::copy_n(solver.eigenvalues().data(), size, values.begin());
  // Eigen keeps each axis as a column, which is a row here.
  std::copy_n(solver.eigenvectors().data(), size * size, axes.data.begin());
}

Vector Spectrum::solve(std::span<const double> right, double zero) const {
  Vector along = times(axes, right);
  for (std::size_t i = 0; i < along.size(); ++i)
    along[i] = values[i] > zero ? along[i] / values[i] : 0;
  return transposed_times(axes, along);
}

Matrix Spectrum::null_space(double zero) const {
  Matrix basis(0, axes.columns);
  for (std::size_t i = 0; i < values.size() && values[i] <= zero; ++i)
    basis.add_row(axes.row(i));
  return basis;
}

Matrix null_space(Matrix rows) {
  for (std::size_t i = 0; i < rows.rows; ++i)
    if (const double length = norm(rows.row(i)); length > 0)
      for (double& value : rows.row(i))
        value /= length;
  const Spectrum spectrum(gram(rows));
  return spectrum.null_space(1e-12 * largest(spectrum.values));
}

std::size_t indefinite_shifts(std::size_t size, std::span<const Entry> entries,
                              std::span<const double> shifts) {
  std::vector<Eigen::Triplet<double>> terms;
  terms.reserve(size + entries.size());
  for (int i = 0; i < static_cast<int>(size); ++i)
    terms.emplace_back(i, i, 0);
  for (const Entry& entry : entries)
    terms.emplace_back(entry.row, entry.column, entry.value);
  Eigen::SparseMatrix<double> matrix(static_cast<int>(size), static_cast<int>(size));
  matrix.setFromTriplets(terms.begin(), terms.end());
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors;
  factors.analyzePattern(matrix);
  for (std::size_t i = 0; i < shifts.size(); ++i) {
    factors.setShift(shifts[i]).factorize(matrix);
    if (factors.info() == Eigen::Success)
      return i;
  }
  return shifts.size();
}

bool newton(const Expand& expand, Vector& x, double scale, double tie_break) {
  const std::size_t size = x.size();
  const auto n = static_cast<Eigen::Index>(size);
  Eigen::VectorXd at = Eigen::VectorXd::Map(x.data(), n);
  const auto expansion = [&](const Eigen::VectorXd& point) {
    Expansion<Eigen::Dynamic> result{0, Eigen::VectorXd::Zero(n), Eigen::MatrixXd::Zero(n, n)};
    result.value = expand({point.data(), size}, {result.gradient.data(), size},
                          {result.hessian.data(), size * size});
    return result;
  };
  const NewtonEnd end = minimize_newton<Eigen::Dynamic>(expansion, at, scale, tie_break);
  std::copy_n(at.data(), size, x.begin());
  return end == NewtonEnd::minimum;
}

}  // namespace adlm::dense
