"""Times a method in Python against a bare loop that does the same NumPy work with no network.

usage: PYTHONPATH=build/python /usr/bin/python3 tests/python/benchmark.py
"""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as CPU time

import networkx as nx  # noqa: E402
import numpy as np  # noqa: E402

import adlm  # noqa: E402
from methods import Descent, Extra  # noqa: E402

L2 = 0.01
REPEATS = 5


def logistic_gradient(features, labels, share):
    signed = features * labels[:, None]
    return lambda x: L2 * x - share * (signed.T @ (1 / (1 + np.exp(signed @ x))))


def bare_loop(nodes, graph, gradients, size, rounds):
    """The same `receive` and `send`, with dicts for a network and no metrics."""
    peers = {}
    for i in graph:
        peer = peers[i] = object.__new__(nodes)
        peer.x, peer.gradient, peer.prox = np.zeros(size), gradients[i], lambda z, step: z
        peer.weights = {j: 1 / (1 + max(graph.degree[i], graph.degree[j])) for j in graph[i]}
        peer.__init__()
    sent = {}
    for _ in range(rounds):
        for peer in peers.values():
            peer.receive({j: sent[j] for j in peer.weights} if sent else {})
        sent = {i: peer.send() for i, peer in peers.items()}
    return np.mean([peer.x for peer in peers.values()], axis=0)


def compare(nodes, graph, rows, size, rounds):
    random = np.random.default_rng(1)
    features = random.normal(size=(rows * len(graph), size))
    labels = np.sign(features @ random.normal(size=size) + random.normal(size=len(features)))
    gradients = [logistic_gradient(features[i * rows:][:rows], labels[i * rows:][:rows], 1 / rows)
                 for i in range(len(graph))]
    scenario = {"problem": {"kind": "learning", "data": (features, labels), "l2": L2,
                            "graph": graph},
                "method": [{"algorithm": "mine"}], "stop": {"max_rounds": rounds, "consensus": 0}}
    seconds = np.empty((REPEATS, 2))
    for repeat in range(REPEATS):
        start = time.process_time()
        ours = adlm.run(scenario, algorithms={"mine": nodes}, quiet=True).solution["value"]
        middle = time.process_time()
        bare = bare_loop(nodes, graph, gradients, size, rounds)
        seconds[repeat] = middle - start, time.process_time() - middle
        np.testing.assert_allclose(ours, bare, atol=1e-9)
    ours, bare = seconds.min(axis=0) / rounds / len(graph) * 1e6
    print(f"{nodes.__name__:8} {len(graph):5} {rows:5} {size:9} {rounds:7} {ours:8.1f} {bare:8.1f} "
          f"{ours / bare:6.2f}", flush=True)


if __name__ == "__main__":
    print("CPU time of a node's step in microseconds, the least of", REPEATS)
    print("method   nodes  rows variables  rounds     adlm     bare  ratio")
    for nodes in Descent, Extra:
        compare(nodes, nx.cycle_graph(10), 20, 5, 3000)
        compare(nodes, nx.random_regular_graph(6, 50, seed=1), 100, 20, 1000)
        compare(nodes, nx.cycle_graph(10), 200, 100, 3000)
