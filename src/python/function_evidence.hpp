#pragma once

#include "adlm/model/certificate.hpp"
#include "adlm/model/peer_problem.hpp"

// What can be told of a point from a function's values and gradients alone.
namespace adlm::python {

/// A Hessian takes two calls for each variable.
inline constexpr Eigen::Index most_hessian_variables = 100;

/// Returns the value, and adds to the gradient.
using SmoothFunction = std::function<double(const Eigen::VectorXd& x, Eigen::VectorXd& gradient)>;

inline double size_of(const Eigen::VectorXd& x) {
  return std::max(1.0, x.lpNorm<Eigen::Infinity>());
}

/// By central differences. An entry that leaves the function's domain is 0.
Eigen::MatrixXd hessian_of(const SmoothFunction& function, const Eigen::VectorXd& x);

/// For a point with a small gradient: whether it is a minimum or a saddle, and whether it is near
/// to where the gradient vanishes.
void examine(const SmoothFunction& function, const Eigen::VectorXd& x,
             std::span<const std::string> variables, Certificate& certificate);

}  // namespace adlm::python
