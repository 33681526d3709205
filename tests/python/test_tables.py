"""A table or a graph in memory is the same as its file."""

from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import adlm

RANDOM = np.random.default_rng(1)
X = RANDOM.normal(size=(40, 3))
Y = X @ [1, -2, 0.5] + RANDOM.normal(size=40)
RANGES = [[1, 4, 2.51], [2, 4, 3.18], [3, 4, 1.79]]
ANCHORS = {1: [0, 0], 2: [4, 0], 3: [0, 3]}


def fit(**keys):
    return adlm.run({"problem": {"kind": "learning", "cost": "squares", "data": (X, Y), **keys}})


def links_of(graph, **keys):
    scenario = {"problem": {"kind": "learning", "data": (X, Y > 0), "graph": graph, **keys},
                "method": [{"algorithm": "robust-tracking"}], "stop": {"max_rounds": 1}}
    trace = adlm.run(scenario, trace=True).tables["trace"]
    return set(zip(trace["from"], trace["to"]))


def test_frames_are_their_files(scenarios):
    scenario = adlm.check(scenarios / "field.toml")
    from_files = adlm.run(scenario)
    for key in "nodes", "ranges":
        scenario["problem"][key] = pd.read_csv(scenario["problem"][key], comment="#")
    assert adlm.run(scenario).solution.equals(from_files.solution)
    nodes = scenario["problem"]["nodes"].set_index("id")
    in_set = adlm.run(scenarios / "field.toml", set={"problem.nodes": nodes})
    assert in_set.solution.equals(from_files.solution)
    assert adlm.check(scenario)["problem"]["ranges"] is scenario["problem"]["ranges"]


def test_a_dicts_paths_start_at_the_working_directory():
    Path("data").mkdir()
    pd.DataFrame(RANGES, columns=["from", "to", "range"]).to_csv("data/r.csv", index=False)
    matrix = pd.DataFrame(np.nan, index=[1, 2, 3, 4], columns=[1, 2, 3, 4])
    for a, b, distance in RANGES:
        matrix.loc[a, b] = distance
    for ranges in "data/r.csv", Path("data/r.csv"), np.array(RANGES), matrix:
        solution = adlm.run({"problem": {"anchors": ANCHORS, "ranges": ranges}}).solution
        np.testing.assert_allclose(solution[["id", "x", "y"]], [[4, 1.50845, 2.00410]], atol=1e-4)


@pytest.mark.parametrize("name", ["#2", "007", "a,b", "größe", "=1+1"])
def test_an_id_stays_text(name):
    ranges = pd.DataFrame([(name, a, r) for a, _, r in RANGES], columns=["from", "to", "range"])
    result = adlm.run({"problem": {"anchors": ANCHORS, "ranges": ranges}})
    assert list(result.solution["id"]) == [name]


def test_every_form_of_data_gives_the_least_squares():
    frame = pd.DataFrame(X, columns=list("abc")).assign(y=Y)
    forms = [{}, {"data": (scipy.sparse.coo_matrix(X), pd.Series(Y))},
             {"data": (frame[list("abc")], frame[["y"]])}, {"data": frame, "label": "y"},
             {"data": frame.rename_axis("row"), "label": "y"}]
    for form in forms:
        np.testing.assert_allclose(fit(**form).solution["value"],
                                   np.linalg.lstsq(X, Y, rcond=None)[0], atol=1e-4)


def test_a_last_column_of_zeros_is_a_variable():
    assert len(fit(data=(np.c_[X, np.zeros(40)], Y), l2=0.1).solution) == 4


def test_every_form_of_a_matrix_is_the_same():
    matrix = np.outer(np.arange(1, 7), [1, 2, 3, 5]).astype(float)
    matrix[2, 1] = matrix[4, 0] = np.nan
    wide = pd.DataFrame(matrix, index=range(1, 7), columns=range(1, 5))
    listed = wide.rename_axis(index="row", columns="column").stack().dropna().to_frame("value")
    pivot = listed.reset_index().pivot(index="row", columns="column", values="value")
    solutions = [adlm.run({"problem": {"kind": "matrix-completion", "entries": entries, "rank": 1,
                                       "nodes": 2}, "stop": {"max_rounds": 5}}).solution
                 for entries in (matrix, wide, listed, listed.reset_index(), pivot,
                                 scipy.sparse.csr_matrix(np.nan_to_num(matrix)))]
    assert all(solution.equals(solutions[0]) for solution in solutions)


def test_a_graph_is_numbered_from_one():
    path = {(1, 2), (2, 1), (2, 3), (3, 2)}
    for graph in (nx.path_graph(3), nx.path_graph("cab"), nx.Graph([(30, 20), (20, 10)]),
                  SimpleNamespace(edges=[(1, 2), (2, 3)]), np.array([[1, 2], [2, 3]]),
                  nx.path_graph(3).edges, [(0, 1), (1, 2)]):
        assert links_of(graph) == path
    assert links_of(nx.path_graph(3), directed=True) == path
    assert links_of(nx.cycle_graph(3, nx.DiGraph)) == {(1, 2), (2, 3), (3, 1)}


def test_what_a_graph_loses_is_said():
    with pytest.warns(UserWarning, match="weights of the edges are not used"):
        links_of(nx.Graph([(1, 2, {"weight": 3})]))
    with pytest.warns(UserWarning, match="node 1 is 0"):
        adlm.check({"problem": {"kind": "learning", "data": (X, Y > 0), "graph": nx.path_graph(3)},
                    "event": [{"at": "1s", "crash": [2]}]})
    lonely = nx.path_graph(3)
    lonely.add_node(7)
    with pytest.raises(adlm.InputError, match="problem.graph: node 7 has no edge"):
        links_of(lonely)


def test_a_sweep_varies_graphs(learning):
    sweep = adlm.sweep(learning(1, algorithm="dgd"),
                       vary={"problem.graph": [nx.path_graph(5), nx.complete_graph(5), "ring"]})
    assert list(sweep.runs["sent"]) == [8, 20, 10]


@pytest.mark.parametrize("keys, message", [
    ({"data": X}, r"problem.data: .* pair \(X, y\)"),
    ({"data": (X, Y[1:])}, "a row of X for each number of y"),
    ({"data": (X, ["a"] * 40)}, "arrays of numbers"),
    ({"data": (X, np.where(np.arange(40) == 7, np.nan, Y))}, "^problem.data, row 7: "),
    ({"data": pd.DataFrame({"a": [1, 2, "x"], "y": 1}), "label": "y"}, "^problem.data, row 2: "),
    ({"data": pd.DataFrame({"a": [1, 2], "y": 1})}, "label"),
    ({"data": (pd.DataFrame(X), pd.Series(Y)[::-1])}, "different indexes"),
    ({"data": (np.ma.masked_greater(X, 1), Y)}, "nan"),
    ({"test": (X[:, :2], Y)}, "make them the same"),
    ({"data": (pd.DataFrame(X, columns=list("abc")), Y),
      "test": (pd.DataFrame(X, columns=list("cba")), Y)}, "make them the same"),
    ({"graph": nx.cycle_graph(3, nx.DiGraph), "directed": False}, "to_undirected"),
    ({"graph": np.array([[0, 1], [1, 0]])}, "problem.graph: an array of the shape"),
    ({"graph": np.array([[0, 1], [1, 2]])}, "^problem.graph, row 0: .* add 1"),
])
def test_a_bad_table_is_named(keys, message):
    with pytest.raises(adlm.InputError, match=message):
        fit(**keys)


def test_the_programs_warnings_are_pythons():
    ranges = np.array(RANGES + [[1, 4, np.nan]])
    with pytest.warns(UserWarning, match="^problem.ranges") as caught:
        adlm.run({"problem": {"anchors": ANCHORS, "ranges": ranges}}, quiet=True)
    assert caught[0].filename == __file__
