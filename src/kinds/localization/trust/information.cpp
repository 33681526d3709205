#include "adlm/kinds/localization/trust/information.hpp"

#include <algorithm>
#include <limits>

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/trust/selected_inverse.hpp"

namespace adlm::trust {
namespace {

/// Added to the diagonal, relative to each block's own stiffness. It makes the matrix invertible
/// where some sensors can move freely, and changes the figures of the others by about as little.
constexpr double ridge = 1e-10;

/// A row of the Jacobian, with an entry for each end and each term.
struct Gradient {
  std::array<std::pair<Block, Place>, 4> entries;
  std::size_t count = 2;

  Gradient(const Framework& framework, BarId bar, const Places& places) {
    const Linearized row = framework.linearize(bar, places);
    entries[0] = {framework.range(bar).from, row.along};
    entries[1] = {framework.range(bar).to, -row.along};
    for (int i = 0; i < 2 && framework.has_terms(); ++i)
      entries[count++] = {framework.terms(bar)[i], row.by_term[i] * Place::UnitX()};
  }

  auto begin() const { return entries.begin(); }
  auto end() const { return entries.begin() + count; }
};

/// Calls `use` with the blocks that share a bar with `block`, some of them more than once.
template <class Use>
void for_each_coupled(const Framework& framework, Block block, Use use) {
  for (const auto [peer, bar] : framework.arcs(block)) {
    use(peer);
    if (!framework.has_terms())
      continue;
    const Range& range = framework.range(bar);
    for (const Block other :
         {range.from + range.to - peer, framework.terms(bar)[0], framework.terms(bar)[1]})
      if (other != block)
        use(other);
  }
}

/// Whether eliminating the blocks in `order` takes at most `most` multiplications. Stops counting
/// there, since on a graph with no geometry even the count would take minutes.
bool is_cheap_to_factor(const Framework& framework, std::span<const Block> order, double most) {
  constexpr int none = -1;
  std::vector<int> rank(framework.blocks(), none);
  std::vector<int> parent(order.size(), none);  // in the elimination tree
  std::vector<int> last_row(order.size());
  std::vector<int> heights(order.size());
  const auto width = [&](int row) {
    return order[row] < framework.size() ? framework.dimension() : 1;
  };
  for (int row = 0; row < std::ssize(order) && most >= 0; ++row) {
    last_row[row] = row;
    for_each_coupled(framework, order[row], [&](Block other) {
      for (int j = rank[other]; j != none && last_row[j] != row; j = parent[j]) {
        if (parent[j] == none)
          parent[j] = row;
        last_row[j] = row;
        most -= width(j) * width(row) * (heights[j] += width(row));
      }
    });
    rank[order[row]] = row;
  }
  return most >= 0;
}

/// The unknowns in an order that keeps the factor sparse.
std::vector<Block> elimination_order(const Framework& framework) {
  const auto unknowns = framework.unknowns();
  const int count = static_cast<int>(unknowns.size());
  std::vector<int> index(framework.blocks(), -1);
  for (int i = 0; i < count; ++i)
    index[unknowns[i]] = i;
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < count; ++i) {
    entries.emplace_back(i, i, 1);
    for_each_coupled(framework, unknowns[i], [&](Block other) {
      if (index[other] >= 0)
        entries.emplace_back(index[other], i, 1);
    });
  }
  SparseMatrix pattern(count, count);
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(pattern, permutation);
  std::vector<Block> order(count);
  for (int i = 0; i < count; ++i)
    order[i] = unknowns[permutation.indices()[i]];
  return order;
}

/// Between bounds that are w apart, an estimate's mean square error is at most w² / 3.
Eigen::Matrix3d information_of_bounds(const Framework& framework, Block block, const Place& place) {
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  const auto region = framework.region(block);
  const auto& earth = framework.survey().earth;
  // Limits on latitude and longitude are in degrees, and too wide to matter.
  for (int axis = earth ? 2 : 0; region && axis < framework.dimension(); ++axis)
    if (const double width = region->box().high.at(axis) - region->box().low.at(axis); width > 0) {
      const Place along =
          earth ? place_of(earth->axes_at({place[0], place[1], place[2]})[2]) : Place::Unit(axis);
      sum += 3 / (width * width) * along * along.transpose();
    }
  return sum;
}

}  // namespace

class Information::Factor {
 public:
  Factor(const Framework& framework, std::span<const Block> order)
      : framework_(framework), first_(framework.blocks(), -1), free_(framework.blocks()) {
    int size = 0;
    for (const Block block : order)
      first_[block] = std::exchange(size, size + width(block));
    matrix_.resize(size, size);
    ridges_.resize(size);
  }

  Spread invert(const Places& places, const PerBar& stiffness, double noise,
                bool on_bounds = false) {
    Spread spread{std::vector(framework_.blocks(), std::numeric_limits<double>::infinity()),
                  PerBar(stiffness.size()), PerBar(stiffness.size())};
    for (const Block block : framework_.unknowns()) {
      const Place push = Place::Constant(on_bounds ? 1 : 0);
      free_[block] = framework_.free_directions(block, places[block], push);
      if (on_bounds)
        free_[block] *= framework_.free_directions(block, places[block], -push);
    }
    const Eigen::MatrixXd motions = rigid_motions(places);
    const bool is_first = matrix_.nonZeros() == 0;
    assemble(places, stiffness, framework_.is_relative() ? 0 : noise, motions);
    if (is_first)
      inverse_.analyzePattern(matrix_);
    inverse_.factorize(matrix_);
    if (inverse_.info() != Eigen::Success)
      return spread;
    const Eigen::VectorXd flex = free_motion();
    for (const Block block : framework_.unknowns())
      if (part(flex, block).norm() < 1e-6)
        spread.variances[block] = 0;
    if (motions.cols() > 0)
      remove_frame(motions, spread.variances);
    const Eigen::VectorXd shift = inverse_.solve(pull_of_offset_);
    inverse_.invert_in_place();
    for (const Block block : framework_.unknowns())
      spread.variances[block] = std::max(
          0.0, spread.variances[block] + (free_[block] * covariance(block, block)).trace());
    for (const BarId bar : framework_.bars()) {
      const Gradient row = free_gradient(bar, places);
      double fitted = 0;
      spread.offset_shares[bar] = 1;
      for (auto a = row.begin(); a != row.end(); ++a) {
        spread.offset_shares[bar] -= a->second.dot(part(shift, a->first));
        for (auto b = a; b != row.end(); ++b)
          fitted += (a == b ? 1 : 2) * a->second.dot(covariance(a->first, b->first) * b->second);
      }
      const double redundancy = 1 - stiffness[bar] * fitted;
      spread.redundancies[bar] = redundancy > 0 ? std::min(redundancy, 1.0) : 0;
    }
    return spread;
  }

 private:
  int width(Block block) const { return block < framework_.size() ? framework_.dimension() : 1; }

  Place part(const Eigen::VectorXd& whole, Block block) const {
    Place values = Place::Zero();
    for (int i = 0; i < width(block) && first_[block] >= 0; ++i)
      values[i] = whole[first_[block] + i];
    return values;
  }

  /// A sensor's rows of a matrix that has a row for every unknown number.
  template <class Matrix>
  auto rows_of(Matrix& whole, NodeId sensor) const {
    return whole.middleRows(first_[sensor], framework_.dimension());
  }

  /// Without its parts along known axes.
  Gradient free_gradient(BarId bar, const Places& places) const {
    Gradient row(framework_, bar, places);
    for (int end = 0; end < 2 && !framework_.survey().boxes.empty(); ++end)
      if (auto& [node, gradient] = row.entries[end]; first_[node] >= 0)
        gradient = free_[node] * gradient;
    return row;
  }

  /// A column for each way to shift or turn a relative map that its known coordinates allow.
  Eigen::MatrixXd rigid_motions(const Places& places) const {
    if (!framework_.is_relative())
      return {};
    const auto all_six = [&](NodeId node) {
      const Place arm = (places[node] - places[framework_.datum()[0]]) / framework_.typical_range();
      Eigen::MatrixXd motions = Eigen::MatrixXd::Identity(3, 6);
      for (int axis = 0; axis < 3; ++axis)
        motions.col(3 + axis) = Place::Unit(axis).cross(arm);
      return motions;
    };
    Eigen::MatrixXd forbidden = Eigen::MatrixXd::Zero(6, 6);
    for (const NodeId node : framework_.sensors())
      forbidden +=
          all_six(node).transpose() * (Eigen::Matrix3d::Identity() - free_[node]) * all_six(node);
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(forbidden);
    const auto allowed = (axes.eigenvalues().array() <= 1e-12 * forbidden.trace()).count();
    Eigen::MatrixXd motions = Eigen::MatrixXd::Zero(ridges_.size(), allowed);
    for (const NodeId node : framework_.sensors())
      rows_of(motions, node) =
          (all_six(node) * axes.eigenvectors().leftCols(allowed)).topRows(framework_.dimension());
    return motions;
  }

  /// Fills the lower triangle. Zeros are stored too, so that the pattern never changes.
  void assemble(const Places& places, const PerBar& stiffness, double noise,
                const Eigen::MatrixXd& motions) {
    std::vector<Eigen::Triplet<double>> entries;
    const auto put = [&](Block row, Block column, const auto& values) {
      for (int j = 0; j < width(column); ++j)
        for (int i = row == column ? j : 0; i < width(row); ++i)
          entries.emplace_back(first_[row] + i, first_[column] + j, values(i, j));
    };
    pull_of_offset_.resize(ridges_.size());
    for (const Block block : framework_.unknowns()) {
      Eigen::Matrix3d own = Eigen::Matrix3d::Zero();
      Place pull = Place::Zero();
      for (const Framework::Arc arc : framework_.arcs(block)) {
        const Gradient row = free_gradient(arc.bar, places);
        Place mine = Place::Zero();
        for (const auto& [other, gradient] : row)
          if (other == block)
            mine += gradient;
        const Place weighted = stiffness[arc.bar] * mine;
        own += mine * weighted.transpose();
        pull += weighted;
        for (const auto& [other, gradient] : row)
          if (first_[other] > first_[block])
            put(other, block, Eigen::Matrix3d(gradient * weighted.transpose()));
      }
      const double total = own.trace() > 0 ? own.trace() : 1;
      if (noise > 0)
        own += noise * information_of_bounds(framework_, block, places[block]);
      // A known axis is coupled to nothing, and any stiffness will do for it.
      own += total * ((1 + ridge) * Eigen::Matrix3d::Identity() - free_[block]);
      put(block, block, own);
      ridges_.segment(first_[block], width(block)).setConstant(ridge * total);
      pull_of_offset_.segment(first_[block], width(block)) = pull.head(width(block));
    }
    // Springs hold the datum against rigid motions alone, and so strain no bar.
    for (const NodeId a : framework_.datum())
      for (const NodeId b : framework_.datum())
        if (first_[a] >= first_[b])
          put(a, b,
              Eigen::MatrixXd(ridges_[first_[framework_.datum()[0]]] / ridge * rows_of(motions, a) *
                              rows_of(motions, b).transpose()));
    matrix_.setFromTriplets(entries.begin(), entries.end());
  }

  /// A random motion that stretches no bar. Each solve keeps such motions as they are, and shrinks
  /// any other by the ratio of the ridge to its stiffness.
  Eigen::VectorXd free_motion() const {
    Draws draws(0, Purpose::tie_break);
    Eigen::VectorXd motion(ridges_.size());
    for (double& coordinate : motion)
      coordinate = draws.uniform(-1, 1);
    for (int pass = 0; pass < 4; ++pass) {
      const Eigen::VectorXd force = ridges_.cwiseProduct(motion);
      motion = inverse_.solve(force);
    }
    return motion;
  }

  /// Adds what the variances change by, from the datum's frame to the one that best fits the firm
  /// sensors. An error e becomes e − N Kᵀ e, where Kᵀ e is its least-squares fit by the motions N.
  void remove_frame(const Eigen::MatrixXd& motions, std::vector<double>& variances) const {
    Eigen::MatrixXd fit = motions;
    for (const NodeId node : framework_.sensors())
      if (!std::isfinite(variances[node]) ||
          (std::ssize(framework_.arcs(node)) <= framework_.freedom(node) &&
           std::ranges::count(framework_.datum(), node) == 0))
        rows_of(fit, node).setZero();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> gram(fit.transpose() * fit);
    const auto sizes = gram.eigenvalues().array();
    const Eigen::VectorXd inverses = (sizes > 1e-12 * sizes.maxCoeff()).select(1 / sizes, 0);
    fit *= gram.eigenvectors() * inverses.asDiagonal() * gram.eigenvectors().transpose();
    const Eigen::MatrixXd with_frame = inverse_.solve(fit);
    const Eigen::MatrixXd of_frame = fit.transpose() * with_frame;
    const Eigen::MatrixXd change = (motions * of_frame - 2 * with_frame).cwiseProduct(motions);
    for (const NodeId node : framework_.sensors())
      variances[node] += rows_of(change, node).sum();
  }

  Eigen::Matrix3d covariance(Block row, Block column) const {
    Eigen::Matrix3d values = Eigen::Matrix3d::Zero();
    if (first_[row] >= 0 && first_[column] >= 0)
      for (int j = 0; j < width(column); ++j)
        for (int i = 0; i < width(row); ++i)
          values(i, j) = inverse_.at(first_[row] + i, first_[column] + j);
    return values;
  }

  const Framework& framework_;
  std::vector<int> first_;             ///< a block's first row, or −1
  std::vector<Eigen::Matrix3d> free_;  ///< a block's free directions
  SparseMatrix matrix_;
  Eigen::VectorXd ridges_;
  Eigen::VectorXd pull_of_offset_;  ///< Σ s u
  SelectedInverse inverse_;
};

Information::Information(const Framework& framework, const AssessmentLimits& limits) {
  if (framework.bars().size() > limits.ranges_to_refit)
    return;
  // A sensor of a track, or one that measures only anchors, adds next to nothing to the factor.
  const std::size_t coupled = std::ranges::count_if(framework.sensors(), [&](NodeId node) {
    return framework.survey().track_of(node) == nullptr &&
           !std::ranges::all_of(framework.arcs(node),
                                [&](Framework::Arc arc) { return framework.is_anchor(arc.peer); });
  });
  if (coupled > limits.sensors_to_invert)
    return;
  const std::vector<Block> order = elimination_order(framework);
  if (is_cheap_to_factor(framework, order, limits.products_to_invert))
    factor_ = std::make_unique<Factor>(framework, order);
}

Information::~Information() = default;

Spread Information::invert(const Places& places, const PerBar& stiffness) {
  return factor_->invert(places, stiffness, 0);
}

Spread Information::invert(const Places& places, const PerBar& stiffness, double noise) {
  return factor_->invert(places, stiffness, noise);
}

Spread Information::invert_as_fitted(const Places& places, const PerBar& stiffness) {
  return factor_->invert(places, stiffness, 0, true);
}

}  // namespace adlm::trust
