"""Other threads go on during a run, and Ctrl-C keeps what was done."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import adlm
from methods import Descent

ENDLESS = {"problem": {}, "method": [{"algorithm": "admm"}],
           "stop": {"max_rounds": 10 ** 9, "consensus": 0}}


@pytest.fixture(autouse=True)
def usual_handler():
    """A shell starts a job in the background with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def interrupt_once_written(file, lines):
    """This thread can only get so far if the run has let go of the GIL."""
    def watch():
        while not (Path(file).exists() and Path(file).read_text().count("\n") >= lines):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)
    threading.Thread(target=watch, daemon=True).start()


@pytest.mark.parametrize("engine", ["direct", "actors"])
def test_a_run_keeps_its_rounds(engine):
    interrupt_once_written("out/convergence.csv", 3)
    with pytest.warns(UserWarning, match="interrupted"):
        result = adlm.run(ENDLESS, out="out", engine=engine)
    assert (result.summary["status"][0], result.exit_code) == ("interrupted", 130)
    assert len(result.convergence) == result.summary["rounds"][0] >= 2


def test_a_sweep_keeps_its_runs():
    interrupt_once_written("out/sweep.csv", 2)
    with pytest.warns(UserWarning, match="interrupted"):
        sweep = adlm.sweep(ENDLESS, vary={"stop.max_rounds": [5, 10 ** 9]}, out="out")
    assert list(sweep.runs["rounds"]) == [5]
    assert "Only 1 of 2 runs are done." in repr(sweep)


def test_a_second_interrupt_leaves_a_callback(learning):
    class Stuck(Descent):
        def receive(self, heard):
            while True:
                signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        adlm.run(learning(algorithm="stuck"), algorithms={"stuck": Stuck})


def test_runs_in_several_threads(learning):
    results = []

    def work():
        results.append(adlm.run(learning(algorithm="mine"), algorithms={"mine": Descent}))

    threads = [threading.Thread(target=work) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [result.convergence.equals(results[0].convergence) for result in results] == [True] * 3


def test_python_can_end_while_a_daemon_thread_runs():
    script = f"""
import adlm, os, threading, time
threading.Thread(target=lambda: adlm.run({ENDLESS}, out="out", quiet=True), daemon=True).start()
while not os.path.exists("out/convergence.csv"):
    time.sleep(0.01)
"""
    path = str(Path(adlm.__file__).absolute().parents[1])
    ended = subprocess.run([sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": path},
                           capture_output=True, timeout=100)
    assert (ended.returncode, ended.stderr) == (0, b"")
    assert adlm.load("out").summary["status"][0] == "interrupted"
