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
                      costs=map(pull_to, CENTRES), algorithms={"mine": Extra})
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
