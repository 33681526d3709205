#pragma once

#include "adlm/remote/frames.hpp"
#include "adlm/run/placement.hpp"
#include "adlm/scenario/scenario.hpp"

namespace adlm {

/// How one run is shared out. Each worker has a stretch of the parts, one for each of its threads.
class Division {
 public:
  Division(const Graph& graph, std::span<const std::uint32_t> threads);

  std::size_t part_count() const { return parts_.size(); }
  std::uint32_t first_part(std::size_t worker) const { return first_parts_[worker]; }
  std::span<const Part> parts_of(std::size_t worker) const;
  std::uint32_t part_of(NodeId node) const { return part_of_[node]; }
  std::size_t worker_of(std::uint32_t part) const;

 private:
  std::vector<std::uint32_t> first_parts_;  ///< and the number of parts
  std::vector<Part> parts_;
  std::vector<std::uint32_t> part_of_;
};

/// All that a worker is told of one run.
struct Assignment {
  std::unique_ptr<Problem> problem;  ///< it may be right only for the nodes in `parts`
  std::unique_ptr<Method> method;
  Network network;
  bool trace = false;
  std::uint32_t first_part = 0;
  std::vector<Part> parts;
  std::vector<std::uint32_t> part_of;  ///< by NodeId, for the neighbours on other workers

  /// Refers to this assignment, which must stay where it is.
  World world() const { return {*method, network, trace}; }
};

/// `world.method` must be one of the scenario's.
Frame assignment_frame(const Scenario& scenario, const World& world, const Division& division,
                       std::size_t worker);

/// Opens no file that the bytes name. Throws Garbled, or an InputError if `catalog` cannot build
/// what is asked for.
Assignment read_assignment(const Bytes& body, const Catalog& catalog);

}  // namespace adlm
