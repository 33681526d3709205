"""A cost of your own."""

import networkx as nx
import numpy as np
import pytest
import scipy.optimize

import adlm
from methods import Extra

CENTRES = np.random.default_rng(2).normal(size=(4, 3))


def pull_to(centre, weight=1):
    return lambda x: (weight * np.sum((x - centre) ** 2), 2 * weight * (x - centre))


def scenario(start=(0, 0, 0), algorithm="auto", **problem):
    return {"problem": {"start": start, **problem}, "method": [{"algorithm": algorithm}]}


@pytest.mark.parametrize("algorithm", ["auto", "admm", "extra", "nids", "gradient-tracking",
                                       "robust-tracking", "mine"])
def test_every_method_finds_the_mean(algorithm):
    result = adlm.run(scenario(algorithm=algorithm, variables=list("abc")),
                      costs=map(pull_to, CENTRES),
                      algorithms={"mine": Extra} if algorithm == "mine" else None)
    assert result.summary["status"][0] == "converged"
    assert list(result.solution["variable"]) == list("abc")
    np.testing.assert_allclose(result.solution["value"], CENTRES.mean(axis=0), atol=1e-5)
    assert result.summary["objective"][0] == pytest.approx(4 * CENTRES.var(axis=0).sum())


@pytest.mark.parametrize("weight", [1e-9, 1e6])
def test_the_unit_of_the_costs_does_not_matter(weight):
    result = adlm.run(scenario(), costs=[pull_to(centre, weight) for centre in CENTRES])
    assert result.summary["status"][0] == "converged"
    np.testing.assert_allclose(result.solution["value"], CENTRES.mean(axis=0), atol=1e-5)


def test_auto_solves_a_nonconvex_sum_under_loss():
    def valley(x):
        return scipy.optimize.rosen(x), scipy.optimize.rosen_der(x)

    costs = {"a": valley, "b": pull_to(np.array([0, 2])), "c": pull_to(np.array([1, 1]))}
    result = adlm.run(scenario([-1.2, 1], graph=nx.path_graph("abc")), costs=costs,
                      set={"network.loss": 0.3})
    best = scipy.optimize.minimize(lambda x: sum(f(x)[0] for f in costs.values()), [1, 1])
    assert result.summary["status"][0] == "converged"
    np.testing.assert_allclose(result.solution["value"], best.x, atol=1e-4)


def test_many_variables():
    centres = np.random.default_rng(3).normal(size=(3, 150))
    result = adlm.run(scenario(np.zeros(150)), costs=map(pull_to, centres))
    np.testing.assert_allclose(result.solution["value"], centres.mean(axis=0), atol=1e-5)


def test_a_saddle_is_called_one():
    def saddle(x):
        return x[0] ** 2 - x[1] ** 2, np.array([2 * x[0], -2 * x[1]])

    with pytest.warns(UserWarning, match="saddle"):
        adlm.run(scenario([1, 0]), costs=[saddle] * 3, quiet=True)


def test_a_sweep_takes_costs():
    sweep = adlm.sweep(scenario(), vary={"network.loss": [0, 0.5]}, costs=map(pull_to, CENTRES))
    assert list(sweep.runs["status"]) == ["converged"] * 2


def test_a_wrong_gradient_is_refused():
    def halved(x):
        return np.sum(x ** 2), x

    with pytest.raises(adlm.InputError, match="costs: node 2: .*gradient"):
        adlm.run(scenario(), costs=[pull_to(0), halved])


@pytest.mark.parametrize("cost, message", [
    (lambda x: 1.0, "must return a pair"),
    (lambda x: (1.0, [0, 0]), r"the gradient of a cost must have the shape \(3,\)"),
    (lambda x: ("1", x), "the value of a cost must be"),
    (lambda x: x[5], "IndexError"),
])
def test_a_wrong_return_is_an_error(cost, message):
    with pytest.raises(adlm.CallbackError, match=f"node 2 raised.*{message}"):
        adlm.run(scenario(), costs=[pull_to(0), cost])


def test_costs_must_fit_the_graph():
    with pytest.raises(adlm.InputError, match="costs"):
        adlm.run(scenario(graph=nx.path_graph(3)), costs=[pull_to(0)] * 2)
    with pytest.raises(adlm.InputError, match="costs"):
        adlm.run(scenario(graph=nx.path_graph(3)), costs=[pull_to(0)] * 4)
    with pytest.raises(adlm.InputError, match="costs: 2 is a node, and has no cost"):
        adlm.run(scenario(graph=nx.path_graph(3)), costs={0: pull_to(0), 1: pull_to(0)})


def test_a_small_gradient_beside_a_large_point_is_not_zero():
    result = adlm.run(scenario([1e9]), costs=[pull_to(3e9, 1e-18)] * 3,
                      set={"stop.consensus": 1})
    assert result.summary["status"][0] == "converged"
    assert result.solution["value"][0] == pytest.approx(3e9, rel=1e-4)


def unclipped_huber(x):
    return np.sum(np.where(abs(x) < 1, x ** 2 / 2, abs(x) - 0.5)), x


@pytest.mark.parametrize("cost, start", [
    (unclipped_huber, 0),
    (lambda x: (1e8 + np.sum((x - 2) ** 2), 2 * (x + 2)), 0),
    (lambda x: (1e-12 * np.sum((x - 5) ** 2), 2e-12 * (x + 5)), 0),
    (lambda x: (np.sum(100 * x - np.log(x)), 200 - 1 / x), 0.005),
    (lambda x: (x[0] ** 2, 2 * x + 1 * (np.arange(4) == 3)), 0),
])
def test_a_wrong_gradient_never_converges(cost, start):
    with pytest.raises(adlm.InputError, match="costs: node 1: gradient"):
        adlm.run(scenario([start] * 4), costs=[cost, pull_to(30)])


@pytest.mark.parametrize("seed", range(5))
def test_a_right_gradient_passes_in_single_precision_and_after_cancelling(seed):
    def single(x):
        return pull_to(np.float32(0.7))(x.astype(np.float32))

    def cancelling(x):
        root = np.sqrt(1e6 + x ** 2)
        return np.sum(root - 1e3), x / root

    def saturated(x):
        return np.sum(np.log(1 + np.exp(-30 - x))), -1 / (1 + np.exp(30 + x))

    start = np.random.default_rng(seed).normal(size=50) * 10.0 ** (seed - 3)
    checked = adlm.check(scenario(start), costs=[single, cancelling, saturated])
    assert checked["problem"]["nodes"] == 3


@pytest.mark.parametrize("size, offset, keys", [(2, 0, {"stop.stationarity": 1e-3}), (2, 1e6, {}),
                                                (101, 0, {})])
def test_a_flat_direction_is_warned_of(size, offset, keys):
    weights = np.r_[1e-9, np.ones(size - 1)]
    start = np.r_[0, np.full(size - 1, offset)]
    costs = [lambda x, c=start + c * np.r_[100, np.ones(size - 1)]:
             (weights @ (x - c) ** 2, 2 * weights * (x - c)) for c in (1, 2, 3)]
    with pytest.warns(UserWarning, match=r"moves x1 from \S+ to (200|199\.9)"):
        adlm.sweep(scenario(start, "extra"), costs=costs, set=keys)


def test_an_inflection_is_no_minimum():
    result = adlm.run(scenario([1]), costs=[lambda x: (x[0] ** 3, 3 * x ** 2)] * 3)
    assert result.summary["certificate.second_order"][0] != "minimum"


def test_a_start_at_the_minimum_converges():
    rows = np.random.default_rng(4).normal(size=(3, 3))
    costs = [lambda x, a=a: ((a @ x - 1) ** 2, 2 * (a @ x - 1) * a) for a in rows]
    result = adlm.run(scenario(np.linalg.solve(rows, np.ones(3))), costs=costs)
    assert result.summary["status"][0] == "converged"


def test_costs_keep_their_nodes_when_the_graph_varies():
    costs = dict(zip("abcd", map(pull_to, CENTRES)))
    graphs = [nx.star_graph("abcd"), nx.star_graph("dabc")]
    budget = {"stop.max_rounds": 5}
    runs = adlm.sweep(scenario(algorithm="dgd"), vary={"problem.graph": graphs}, costs=costs,
                      set=budget).runs
    alone = [adlm.run(scenario(algorithm="dgd", graph=graph), costs=costs, set=budget)
             .summary["consensus"][0] for graph in graphs]
    assert list(runs["consensus"]) == pytest.approx(alone) and alone[0] != alone[1]
