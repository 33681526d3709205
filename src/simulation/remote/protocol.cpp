#include "adlm/simulation/remote/protocol.hpp"

#include <bit>

namespace adlm {
namespace {

void require(bool holds, const char* otherwise) {
  if (!holds)
    throw Garbled(otherwise);
}

/// The members that are sent, of each type that is not copied whole.
struct Members {
  static auto of(WorkerSetup& x) {
    return std::tie(x.scenario, x.tables, x.share, x.network, x.trace, x.parts, x.outsiders);
  }
  static auto of(NetworkSettings& x) {
    return std::tie(x.seed, x.defaults, x.links, x.events, x.schedule);
  }
  static auto of(LinkSettings& x) {
    return std::tie(x.delay, x.jitter, x.distribution, x.loss, x.duplicate, x.rate, x.queue,
                    x.quantize);
  }
  static auto of(Schedule& x) {
    return std::tie(x.mode, x.period, x.drift, x.random_phase, x.compute, x.stragglers,
                    x.forget_after, x.max_staleness);
  }
  static auto of(Event& x) { return std::tie(x.at, x.until, x.what); }
  static auto of(Crash& x) { return std::tie(x.nodes, x.keep_state); }
  static auto of(Partition& x) { return std::tie(x.groups); }
  static auto of(Cut& x) { return std::tie(x.links); }
  static auto of(Grant& x) { return std::tie(x.directive, x.start, x.wants_values); }
  static auto of(RoundSettings& x) { return std::tie(x.rho, x.stage, x.extra, x.values); }
  static auto of(Collect& x) { return std::tie(x.last_round_counts); }
  static auto of(Reply& x) { return std::tie(x.tally, x.answers); }
  static auto of(RoundReport& x) {
    return std::tie(x.figures, x.partials, x.values, x.trace, x.troubles, x.extras, x.copies);
  }
  static auto of(NodeCopy& x) { return std::tie(x.node, x.values); }
  static auto of(Term& x) { return std::tie(x.index, x.value); }
  static auto of(TraceRow& x) {
    return std::tie(x.sent, x.from, x.to, x.sequence, x.fate, x.phase, x.arrival, x.bytes);
  }
  static auto of(NodeFailure& x) { return std::tie(x.node, x.unreachable, x.failure); }
  static auto of(NodeResult& x) { return std::tie(x.node, x.values, x.state); }
  static auto of(NodeState& x) { return std::tie(x.copies, x.duals, x.down, x.left_out); }
  template <class A, class B>
  static auto of(std::pair<A, B>& x) {
    return std::tie(x.first, x.second);
  }
};

/// What would hang or crash the code that is given it.
struct Limits {
  static bool allow(Time x) { return x >= Time{} && x <= never; }
  static bool allow(Fate x) { return x <= Fate::sender_down; }
  static bool allow(const Schedule& x) {
    return x.period >= std::chrono::microseconds(1) && x.drift >= 0 && x.drift < 1;
  }
  static bool allow(const LinkSettings& x) {
    return x.quantize.value_or(1) >= 1 && x.quantize <= LinkModel::exact &&
           x.queue.value_or(0) >= 0;
  }
  static bool allow(const auto& /*other*/) { return true; }
};

/// Writes a value or reads it, by the same code.
struct Archive {
  template <class T>
  void operator()(T& value) {
    if constexpr (requires { Members::of(value); })
      std::apply([this](auto&... members) { ((*this)(members), ...); }, Members::of(value));
    else
      transfer(value);
    require(out || Limits::allow(value), "a number is out of range");
  }

  /// Writes the number, or reads it and ignores the argument. It must be less than `end`.
  std::size_t transfer_number(std::uint64_t number, std::uint64_t end = -1) {
    copy(&number, sizeof number);
    require(number < end, "a number is out of range");
    return number;
  }

  void copy(void* first, std::size_t count) {
    out ? out->put_bytes(first, count) : in->fill(std::span(static_cast<char*>(first), count));
  }

  void transfer(bool& flag) { flag = transfer_number(flag, 2) != 0; }

  void transfer(Delay& delay) {
    auto shape = delay.shape();
    std::apply([this](auto&... parts) { ((*this)(parts), ...); }, shape);
    delay = std::make_from_tuple<Delay>(shape);
  }

  template <class T>
  void transfer(std::optional<T>& value) {
    if (transfer_number(value.has_value(), 2) != 0)
      (*this)(value ? *value : value.emplace());
  }

  template <class... T>
  void transfer(std::variant<T...>& value) {
    if (const std::size_t index = transfer_number(value.index(), sizeof...(T)); in)
      value = std::array{std::variant<T...>(T{})...}[index];
    std::visit([this](auto& content) { (*this)(content); }, value);
  }

  template <class Key, class T>
  void transfer(std::map<Key, T>& map) {
    std::vector<std::pair<Key, T>> entries(map.begin(), map.end());
    transfer(entries);
    map.insert(entries.begin(), entries.end());
  }

  /// A list grows as it is read, so that a false length takes no memory.
  template <class T>
  void transfer(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>)
      copy(&value, sizeof value);
    else if constexpr (std::is_arithmetic_v<typename T::value_type>)
      out ? out->put_list(value)
          : (value.resize(in->get_count(sizeof value[0])), in->fill(std::span(value)));
    else
      for (std::size_t i = 0, size = transfer_number(value.size()); i < size; ++i)
        (*this)(out ? value[i] : value.emplace_back());
  }

  std::optional<ByteWriter> out;
  std::optional<ByteReader> in;
};

Bytes written(auto& message) {
  Bytes bytes;
  Archive{.out = ByteWriter(bytes)}(message);
  return bytes;
}

}  // namespace

std::vector<NodeId> WorkerSetup::members() const {
  std::vector<NodeId> nodes;
  for (const Part& part : parts)
    nodes.insert(nodes.end(), part.begin(), part.end());
  return nodes;
}

Bytes encode(Request request) {
  return written(request);
}

Bytes encode(Reply reply) {
  return written(reply);
}

Request read_request(const Bytes& bytes) {
  Request request;
  Archive{.in = ByteReader(bytes)}(request);
  return request;
}

Reply read_reply(const Bytes& bytes, const Graph& graph, std::size_t results) {
  Reply reply;
  Archive{.in = ByteReader(bytes)}(reply);
  require(reply.answers.size() == results, "some results are missing");
  const auto check = [&](NodeId node) { require(node < graph.size(), "a node is unknown"); };
  for (const TraceRow& row : reply.tally.trace)
    check(std::max(row.from, row.to));
  for (const NodeFailure& failure : reply.tally.troubles)
    check(std::max(failure.node, failure.unreachable.value_or(0)));
  for (const NodeResult& result : reply.answers) {
    check(result.node);
    require(std::ranges::includes(graph.neighbours(result.node), result.state.left_out),
            "a node left out a link that it does not have");
  }
  return reply;
}

// Raise the number with any change to what is sent.
std::string protocol_version() {
  return ADLM_VERSION " (protocol 4)" +
         std::string(std::endian::native == std::endian::big ? ", big-endian" : "");
}

}  // namespace adlm
