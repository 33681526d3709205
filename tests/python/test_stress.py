"""adlm.stress."""

import numpy as np
import pytest

import adlm
from methods import Extra


def test_a_margin_is_the_programs(scenarios, program, files_of):
    field = scenarios / "field.toml"
    program("stress", field, "--margin", "network.loss=0..0.99", "--seeds", "1..2", "--set",
            "stop.max_rounds=300", "--out", "theirs")
    found = adlm.stress(field, margin={"network.loss": (0, 0.99)}, seeds=[1, 2],
                        set={"stop.max_rounds": 300})
    found.save("ours")
    assert files_of("ours") == files_of("theirs")
    assert 0 < found.margins["holds_up_to"][0] < found.margins["fails_from"][0] < 0.99
    assert found.runs["failed"].dtype == bool
    assert adlm.load("theirs").shares.equals(found.shares)
    assert "holds up to" in found._repr_html_()
    np.testing.assert_array_equal(found.plot().axes[0].lines[0].get_xydata(),
                                  found.shares[["value", "share"]])


def test_a_search_breaks_your_method_and_the_failure_repeats(learning):
    mine = {"mine": Extra}
    scenario = learning(500, algorithm="mine", step=1, expect="converged")
    scenario["problem"]["l2"] = 0.1
    found = adlm.stress(scenario, search=3, within={"network.loss": ("10%", "30%")},
                        algorithms=mine)
    assert found.exit_code == 3
    assert found.failures["sentence"][0] in repr(found)
    found.save("out")
    found.save("out", force=True)
    again = adlm.run("out/" + found.failures["file"][0], algorithms=mine)
    assert again.summary["status"][0] == found.failures["status"][0] != "converged"


def test_a_range_needs_two_ends(learning):
    with pytest.raises(adlm.InputError, match="two ends"):
        adlm.stress(learning(), margin={"network.loss": 0.5})


def test_an_exception_fails_only_its_own_run(learning):
    class Fragile(Extra):
        rounds = 0

        def receive(self, heard):
            self.rounds += 1
            assert self.rounds == 1 or self.fresh == set(self.neighbours), "a packet is missing"
            super().receive(heard)

    with pytest.warns(UserWarning, match="(?s)a packet is missing.*Traceback"):
        runs = adlm.stress(learning(500, algorithm="mine", step=1), set={"problem.l2": 0.1},
                           margin={"network.loss": (0.5, 0)}, seeds=[1, 2], jobs=1,
                           algorithms={"mine": Fragile}).runs
    assert list(runs["failed"]) == list(runs["status"] == "failed")
    assert not runs[runs["network.loss"] == 0]["failed"].any() and runs["failed"].any()
    assert all("a packet is missing" in reason for reason in runs[runs["failed"]]["reason"])
