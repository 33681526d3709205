#include "adlm/remote/assignment.hpp"

#include <numeric>

#include "adlm/remote/network_bytes.hpp"
#include "adlm/remote/protocol.hpp"
#include "adlm/remote/recipe.hpp"

namespace adlm {
namespace {

/// A neighbour on another worker, and its part.
using Outsider = std::array<std::uint32_t, 2>;

std::vector<Outsider> outsiders_of(const Graph& graph, std::span<const NodeId> members,
                                   std::vector<bool> seen, const Division& division) {
  std::vector<Outsider> outsiders;
  for (const NodeId node : members)
    for (const NodeId peer : graph.neighbours(node))
      if (!seen[peer]) {
        seen[peer] = true;
        outsiders.push_back({peer, division.part_of(peer)});
      }
  return outsiders;
}

/// Every node that this worker will run or write to must be in exactly one part.
void read_parts(ByteReader& in, Assignment& assignment) {
  constexpr auto nowhere = std::numeric_limits<std::uint32_t>::max();
  const Graph& graph = assignment.method->problem().graph();
  assignment.part_of.assign(graph.size(), nowhere);
  const auto place = [&](NodeId node, std::uint32_t part) {
    if (node >= graph.size() || std::exchange(assignment.part_of[node], part) != nowhere)
      throw Garbled("a node is unknown, or in two parts");
  };
  assignment.first_part = in.get_below<std::uint32_t>(nowhere - most_threads);
  assignment.parts.resize(in.get_below<std::uint32_t>(most_threads + 1));
  if (assignment.parts.empty())
    throw Garbled("there is no part to run");
  std::uint32_t end_part = assignment.first_part;
  for (Part& members : assignment.parts) {
    members = in.get_list<NodeId>();
    for (const NodeId node : members)
      place(node, end_part);
    ++end_part;
  }
  for (const auto& [node, part] : in.get_list<Outsider>()) {
    if (assignment.first_part <= part && part < end_part)
      throw Garbled("a node is missing from its part");
    place(node, part);
  }
  for (const Part& members : assignment.parts)
    for (const NodeId node : members)
      for (const NodeId peer : graph.neighbours(node))
        if (assignment.part_of[peer] == nowhere)
          throw Garbled("a neighbour is in no part");
}

}  // namespace

Division::Division(const Graph& graph, std::span<const std::uint32_t> threads)
    : first_parts_(threads.size() + 1), part_of_(graph.size()) {
  std::partial_sum(threads.begin(), threads.end(), first_parts_.begin() + 1);
  parts_ = split_graph(graph, first_parts_.back());
  for (std::uint32_t part = 0; part < parts_.size(); ++part)
    for (const NodeId node : parts_[part])
      part_of_[node] = part;
}

std::span<const Part> Division::parts_of(std::size_t worker) const {
  return {parts_.data() + first_parts_[worker], parts_.data() + first_parts_[worker + 1]};
}

std::size_t Division::worker_of(std::uint32_t part) const {
  return std::ranges::upper_bound(first_parts_, part) - first_parts_.begin() - 1;
}

Frame assignment_frame(const Scenario& scenario, const World& world, const Division& division,
                       std::size_t worker) {
  const Graph& graph = world.method.problem().graph();
  const auto parts = division.parts_of(worker);
  std::vector<NodeId> members;
  for (const Part& part : parts)
    members.insert(members.end(), part.begin(), part.end());
  std::vector<bool> is_member(graph.size());
  for (const NodeId node : members)
    is_member[node] = true;

  Frame frame{Topic::assignment};
  ByteWriter out(frame.body);
  write_recipe(scenario, world.method, members, out);
  write_network(world.network.settings(), is_member, out);
  out.put_flag(world.trace);
  out.put(division.first_part(worker));
  out.put<std::uint32_t>(parts.size());
  for (const Part& part : parts)
    out.put_list(part);
  out.put_list(outsiders_of(graph, members, std::move(is_member), division));
  return frame;
}

Assignment read_assignment(const Bytes& body, const Catalog& catalog) {
  ByteReader in(body);
  auto [problem, method] = follow_recipe(in, catalog);
  Assignment assignment{std::move(problem), std::move(method), Network(read_network_bytes(in)),
                        in.get_flag()};
  read_parts(in, assignment);
  return assignment;
}

}  // namespace adlm
