// What a kind of problem brings to the soak test: a generator, and a check of its answers that
// shares no cost, derivative or solver with the program.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "adlm/core/graph.hpp"
#include "adlm/core/random.hpp"

namespace adlm::test {

/// Compilers evaluate arguments in different orders, so draw at most once among those of one call.
class Dice : public Draws {
 public:
  explicit Dice(std::uint64_t seed) : Draws(seed, Purpose::data, 1, 1) {}

  std::uint32_t between(std::uint32_t least, std::uint32_t most) {
    return least + below(most - least + 1);
  }
  template <class Item>
  Item pick(const std::vector<Item>& items) {
    return items[below(items.size())];
  }
  double number(const std::vector<double>& numbers) { return pick(numbers); }
  std::string line(const std::vector<std::string>& lines) {
    const std::string text = pick(lines);
    return text.empty() ? text : text + '\n';
  }
};

/// The network once every event has passed. It follows from the faults that were drawn, and not
/// from what the run says that it left out.
struct FinalNetwork {
  bool is_up(NodeId node) const { return !down.contains(node); }
  bool joins(NodeId a, NodeId b) const {
    return is_up(a) && is_up(b) && !forgotten.contains({a, b}) && !forgotten.contains({b, a});
  }
  /// Whether any of these links still joins the node to another.
  bool links(NodeId node, const std::vector<NodePair>& pairs) const;

  std::set<NodeId> down;
  std::set<NodePair> forgotten;
};

/// The numbers in a result folder. A cell is named as in "solution/w1/value", by its table, the
/// first cell of its row and its column. A field of the run is named as in "summary/objective".
struct Answer : std::map<std::string, double> {
  double at(const std::string& name) const {
    if (!contains(name))
      throw std::out_of_range("the results have no " + name);
    return find(name)->second;
  }
};

/// One thing that `converged` promises.
struct Promise {
  bool is_kept() const { return value <= limit; }

  std::string name;
  double value;
  double limit;
};

struct RandomProblem {
  std::string keys;  ///< this and the next two: lines of [problem], [[method]] and [stop]
  std::string method_keys;
  std::string stop_keys;
  std::map<std::string, std::string> files;

  std::vector<std::string> nodes;
  std::vector<NodePair> links;
  bool takes_forget_after = true;
  bool takes_lasting_faults = true;  ///< not if the check cannot tell what a lost node held

  std::function<std::vector<Promise>(const Answer&, const FinalNetwork&)> check;
};

/// The random problems of one kind.
struct Family {
  std::string kind;
  int weight = 1;                       ///< how often it is drawn; less for a kind with slow runs
  std::vector<std::string> algorithms;  ///< all that run on it, but for "auto"
  RandomProblem (*draw)(Dice&, const std::string& algorithm) = nullptr;
};

/// Those that were added, in the order of their kinds.
const std::vector<Family>& families();

/// For the initializer of a constant in tests/kinds/KIND/soak.cpp.
bool add_family(Family family);

bool is_centralized(const std::string& algorithm);

/// How many times wider than by default the tolerances on lengths and slopes are. DGD and ADPM
/// gain only in proportion to the rounds, so they seldom meet the defaults.
double draw_looseness(Dice& dice, const std::string& algorithm);

/// Keys for the paper's methods and the baselines. `rho` is a penalty that suits the problem.
std::string draw_penalty_keys(Dice& dice, const std::string& algorithm, double rho);

/// Keys for how those methods average the copies of a variable.
std::string draw_averaging_keys(Dice& dice, const std::string& algorithm);

/// Adds what learning and matrix completion have in common: the graph, and the method's keys.
void draw_peers(Dice& dice, const std::string& algorithm, RandomProblem& problem);

/// The methods that those kinds take.
std::vector<std::string> peer_algorithms();

/// What those kinds promise of the `objective` at their answer. `lowest` is where a descent from
/// there ends, and `at_zero` is the objective with all variables 0.
std::vector<Promise> promises_of_a_fit(const Answer& answer, double objective, double lowest,
                                       double at_zero, double tolerance);

}  // namespace adlm::test
