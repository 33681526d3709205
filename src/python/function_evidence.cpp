#include "adlm/python/function_evidence.hpp"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "adlm/solve/program/quasi_newton.hpp"
#include "adlm/solve/program/subproblem.hpp"

namespace adlm::python {
namespace {

using Eigen::VectorXd;

VectorXd gradient_of(const SmoothFunction& function, const VectorXd& x) {
  VectorXd gradient = VectorXd::Zero(x.size());
  function(x, gradient);
  return gradient;
}

/// Where a centralized solver ends. Nothing if the function falls without bound.
std::optional<VectorXd> descend(const SmoothFunction& function, const VectorXd& x) {
  const auto evaluate = [&](std::span<const double> at, std::span<double> gradient) {
    VectorXd slope = VectorXd::Zero(x.size());
    const double value = function(vector_of(at), slope);
    std::ranges::copy(slope, gradient.begin());
    return value;
  };
  dense::Vector point(x.begin(), x.end());
  try {
    minimize_quasi_newton({evaluate, [] {}}, point, dense::Vector(point.size(), 1),
                          1e-8 * gradient_of(function, x).lpNorm<Eigen::Infinity>());
  } catch (const UnboundedError&) {
    return std::nullopt;
  }
  return vector_of(point);
}

VectorXd curvatures_of(const SmoothFunction& function, const VectorXd& x) {
  return hessian_of(function, x).selfadjointView<Eigen::Lower>().eigenvalues();
}

}  // namespace

Eigen::MatrixXd hessian_of(const SmoothFunction& function, const VectorXd& x) {
  Eigen::MatrixXd columns(x.size(), x.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const VectorXd step = 1e-5 * std::max(1.0, std::abs(x[i])) * VectorXd::Unit(x.size(), i);
    columns.col(i) =
        (gradient_of(function, x + step) - gradient_of(function, x - step)) / (2 * step[i]);
  }
  columns = columns.array().isFinite().select(columns, 0);
  return (columns + columns.transpose()) / 2;
}

void examine(const SmoothFunction& function, const VectorXd& x,
             std::span<const std::string> variables, Certificate& certificate) {
  certificate.why_not_checked = fmt::format("with over {} variables", most_hessian_variables);
  double flat = 0;
  if (x.size() <= most_hessian_variables) {
    const VectorXd curvatures = curvatures_of(function, x);
    const double largest = curvatures.cwiseAbs().maxCoeff();
    // Beside a valley of minima, the curvature along it can have either sign.
    flat = 1e-8 * largest + std::sqrt(gradient_of(function, x).norm() * largest / size_of(x));
    certificate.smallest_curvature = curvatures[0];
    certificate.second_order = curvatures[0] > flat    ? SecondOrder::minimum
                               : curvatures[0] < -flat ? SecondOrder::saddle
                                                       : SecondOrder::undecided;
    if (certificate.second_order == SecondOrder::saddle)
      return;
  }
  const auto end = descend(function, x);
  // Beside an inflection, as of x³, the curvature is positive and yet there is no minimum.
  if (certificate.second_order == SecondOrder::minimum &&
      !(end && curvatures_of(function, *end)[0] > flat))
    certificate.second_order = SecondOrder::undecided;
  if (!end) {
    certificate.doubt = "from here a centralized solver lowers the sum without bound.";
    return;
  }
  Eigen::Index i = 0;
  if ((*end - x).cwiseAbs().cwiseQuotient(x.cwiseAbs().cwiseMax(1)).maxCoeff(&i) > 1e-3)
    certificate.doubt = fmt::format(
        "the sum is so flat here that a centralized solver still moves {} from {:.6g} to {:.6g}. "
        "Lower stop.stationarity, or give the variables one scale.",
        variables[i], x[i], (*end)[i]);
}

}  // namespace adlm::python
