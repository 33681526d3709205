"""A method of your own."""

import gc

import numpy as np
import pytest

import adlm
from methods import Descent, Extra

FAULTS = {
    "none": {},
    "loss": {"network": {"loss": "30%"}},
    "late": {"network": {"delay": "80ms", "jitter": "50ms", "duplicate": "10%"},
             "schedule": {"mode": "async", "period": "100ms", "max_staleness": "150ms"}},
    "sync": {"network": {"loss": "20%", "delay": "5ms"}, "schedule": {"mode": "sync"}},
    "crash": {"event": [{"at": "1s", "until": "3s", "crash": [2], "keep_state": False}],
              "schedule": {"forget_after": "500ms"}},
}


def run(scenario, nodes, **arguments):
    return adlm.run(scenario, set={"method.algorithm": "mine"}, algorithms={"mine": nodes},
                    **arguments)


@pytest.mark.parametrize("l1", [0, 0.05])
@pytest.mark.parametrize("fault", FAULTS)
def test_extra_follows_the_built_in_one(fault, l1, learning):
    scenario = learning(200, algorithm="extra", step=0.5) | FAULTS[fault]
    scenario["problem"]["l1"] = l1
    ours, theirs = run(scenario, Extra), adlm.run(scenario)
    columns = ["objective", "consensus", "stationarity", "gap", "sent", "dropped", "bytes",
               "gradient_evaluations"]
    np.testing.assert_allclose(ours.convergence[columns], theirs.convergence[columns], 0, 1e-10)
    np.testing.assert_allclose(ours.solution["value"], theirs.solution["value"], 0, 1e-10)


def test_engines_and_sweeps_agree(learning):
    scenario = learning() | FAULTS["loss"]
    direct = run(scenario, Descent)
    assert run(scenario, Descent, threads=2).convergence.equals(direct.convergence)
    runs = adlm.sweep(scenario, set={"method.algorithm": "mine"}, algorithms={"mine": Descent},
                      seeds=[1, 2], jobs=2).runs
    assert runs["objective"][0] == direct.summary["objective"][0] != runs["objective"][1]


def test_keywords_are_the_methods_keys(learning):
    scenario = learning(algorithm="mine")
    assert adlm.check(scenario, algorithms={"mine": Extra})["method"][0]["step"] == 0.1
    runs = adlm.sweep(scenario, vary={"method.step": [0.1, 0.5]}, algorithms={"mine": Extra}).runs
    assert runs["objective"][1] < runs["objective"][0]
    for keys, message in ({"stepp": 1}, '"step"'), ({"step": "big"}, "number"):
        with pytest.raises(adlm.InputError, match=message):
            run(learning(**keys), Extra)


def test_phases_shapes_and_packets_for_one_neighbour(learning):
    log = []

    class Talker(adlm.PeerNode):
        phases = 2

        def receive(self, heard):
            if self.id == 1:
                log.append((self.phase, {j: x.tolist() for j, x in heard.items()}, self.fresh))

        def send(self):
            if self.phase == 0:
                return np.array([[self.id, 0, 0], [1, 1, 1]]).T
            return {1: self.id} if self.id == 5 else {}

    run(learning(2), Talker)
    matrices = {j: [[j, 1], [0, 1], [0, 1]] for j in (2, 5)}
    assert log == [(0, {}, set()), (1, matrices, {2, 5}), (0, {5: 5}, {5}), (1, matrices, {2, 5})]


def test_a_packet_may_change_its_size(learning):
    sizes = []

    class Growing(adlm.PeerNode):
        size = 1

        def receive(self, heard):
            sizes.extend(len(x) for x in heard.values() if self.id == 1)

        def send(self):
            self.size *= 10
            return np.ones(self.size)

    run(learning(5), Growing)
    assert sizes == [10, 10, 100, 100, 1000, 1000, 10000, 10000]


def test_kept_arrays_stay_as_they_were(learning):
    kept, nodes = [], set()

    class Keeper(Descent):
        def receive(self, heard):
            nodes.add(self)
            kept.extend((x, x.copy()) for x in (*heard.values(), self.gradient(self.x), self.x))
            super().receive(heard)

    run(learning(), Keeper)
    gc.collect()
    run(learning(), Descent)
    assert len(kept) > 500 and all((x == copy).all() for x, copy in kept)
    with pytest.raises(RuntimeError, match="run has ended"):
        nodes.pop().gradient(np.zeros(4))


def test_changing_an_array_changes_no_other_node(learning):
    class Spoiler(Descent):
        def receive(self, heard):
            super().receive(heard)
            for x in heard.values():
                x[:] = np.nan

    scenario = learning() | FAULTS["loss"]
    assert run(scenario, Spoiler).solution.equals(run(scenario, Descent).solution)


def test_value_batches_and_random_numbers(learning):
    draws = []

    class Sampler(adlm.PeerNode):
        def receive(self, heard):
            x = self.rng.normal(size=4)
            draws.append(x[0])
            each = [self.gradient(x, [row]) for row in np.arange(self.samples)]
            np.testing.assert_allclose(np.mean(each, axis=0), self.gradient(x))
            step = np.eye(4)[0] * 1e-6
            slope = (self.value(x + step) - self.value(x - step)) / 2e-6
            assert slope == pytest.approx(self.gradient(x)[0], abs=1e-7)

    for seed in 1, 1, 2:
        run(learning(1), Sampler, seed=seed)
    assert draws[:5] == draws[5:10] and len(set(draws)) == 10


@pytest.mark.parametrize("engine", ["direct", "actors"])
def test_an_exception_has_its_node_round_and_traceback(engine, learning):
    class Faulty(Descent):
        calls = 0

        def receive(self, heard):
            self.calls += 1
            self.x = self.x + 1 // ((self.id, self.calls) != (3, 7))

    with pytest.raises(adlm.CallbackError, match="node 3 raised ZeroDivisionError in round 7") as e:
        run(learning(), Faulty, engine=engine)
    assert (e.value.node, e.value.round) == ("3", 7)
    assert e.value.__cause__.__traceback__.tb_frame.f_code.co_name == "receive"

    with pytest.raises(adlm.CallbackError, match=r"(?s)seed 1.*Traceback.*in receive") as e:
        adlm.sweep(learning(algorithm="mine"), algorithms={"mine": Faulty}, engine=engine)
    assert (e.value.node, e.value.round) == ("3", 7)


@pytest.mark.parametrize("packet", [None, "1.5", b"x", [1, "a"], [[1], [1, 2]], 1j, object(),
                                    [None], {"a": 1}, {2: None}, (x for x in [1]), 10 ** 400],
                         ids=lambda packet: type(packet).__name__)
@pytest.mark.filterwarnings("ignore")
def test_a_packet_that_is_no_array_of_numbers_is_an_error(packet, learning):
    class Sender(Descent):
        def send(self):
            return packet

    with pytest.raises(adlm.CallbackError, match="node . .* round 1: .*(real numbers|neighbour)"):
        run(learning(), Sender)


@pytest.mark.parametrize("act, message", [
    (lambda node: setattr(node, "x", np.zeros(3)), r"self.x must have the shape \(4,\)"),
    (lambda node: setattr(node, "x", None), "self.x must be an array"),
    (lambda node: delattr(node, "x"), "AttributeError"),
    (lambda node: node.gradient(np.zeros((4, 1))), "a point must have the shape"),
    (lambda node: node.gradient(node.x, [-1]), "samples from 0 to 19"),
    (lambda node: node.prox(node.x, -1), "step"),
])
def test_a_wrong_use_is_an_error(act, message, learning):
    class Careless(adlm.PeerNode):
        def receive(self, heard):
            act(self)

    with pytest.raises(adlm.CallbackError, match=message):
        run(learning(), Careless)


def test_nan_and_giving_up_are_verdicts(learning):
    class Lost(adlm.PeerNode):
        def receive(self, heard):
            self.x = self.x * np.nan

    class Tired(adlm.PeerNode):
        def receive(self, heard):
            raise adlm.SolveError("no way down")

    scenario = learning() | {"method": [{"algorithm": name} for name in ("lost", "tired", "dgd")]}
    with pytest.warns(UserWarning, match="no way down"):
        result = adlm.run(scenario, algorithms={"lost": Lost, "tired": Tired}, quiet=True)
    assert list(result.summary["status"]) == ["diverged", "failed", "max_rounds"]


class OwnerAdmm(adlm.OwnerNode):
    def __init__(self, rho=1.0):
        self.rho = rho
        self.copy = None

    def send(self):
        self.dual = 0 if self.copy is None else self.dual + self.copy - self.z
        self.copy = self.prox(self.z - self.dual, 1 / self.rho)
        return self.copy + self.dual

    def receive(self, total, count):
        self.x = total / count


class OwnerDescent(adlm.OwnerNode):
    def send(self):
        return self.gradient(self.z)

    def receive(self, total, count):
        self.x = self.x - 0.1 * total / count


@pytest.mark.parametrize("nodes, loss", [(OwnerAdmm, 0), (OwnerDescent, 0), (OwnerDescent, 0.3)])
def test_an_owner_method_finds_the_same_positions(nodes, loss):
    scenario = {"problem": {"start": "truth", "generate": {"sensors": 5, "radius": 0.9}},
                "network": {"loss": loss}}
    ours, theirs = run(scenario, nodes), adlm.run(scenario)
    assert ours.summary["status"][0] == "converged"
    np.testing.assert_allclose(ours.solution[["x", "y"]], theirs.solution[["x", "y"]], atol=1e-4)


def test_the_wrong_shape_is_refused(learning):
    with pytest.raises(adlm.InputError, match="write an OwnerNode"):
        run({"problem": {}}, Descent)
    with pytest.raises(adlm.InputError, match="mine"):
        run(learning(), OwnerDescent)


def test_settings_arrive_as_given_and_are_not_shared(learning):
    seen = []

    class Setup(Descent):
        def __init__(self, data=None, start=None, scale=None, log=None, big=10 ** 20):
            log.append(self.id)
            seen.append((data, start, repr(scale), len(log)))

    run(learning(1, data="all", start="0.5", scale=2.0, log=[0]), Setup)
    assert seen == [("all", "0.5", "2.0", 2)] * 5


def test_what_would_do_nothing_is_said(learning):
    class Late(Descent):
        def __init__(self):
            self.phases = 3

    with pytest.raises(adlm.CallbackError, match="phases must be set in the class"):
        run(learning(), Late)
    with pytest.warns(UserWarning, match="no method uses your"):
        adlm.run(learning(), algorithms={"mine": Descent})
