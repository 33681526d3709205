"""run, sweep and check give what the program gives."""

import csv
import datetime
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import adlm


@pytest.mark.parametrize("name", ["field.toml", "crash.toml", "learning/compare.toml",
                                  "matrix_completion/ratings.toml",
                                  "formulas/robust-regression.toml"])
def test_a_saved_run_is_the_programs_folder(name, scenarios, program, files_of):
    program("run", scenarios / name, "--set", "network.loss=30%", "--set", "stop.max_rounds=40",
            "--seed", 3, "--out", "theirs")
    result = adlm.run(scenarios / name, set={"network.loss": "30%", "stop.max_rounds": 40}, seed=3)
    result.save("ours")
    assert files_of("ours") == files_of("theirs")

    Path("ours/report.html").unlink()
    assert program("report", "ours").returncode == 0
    assert files_of("ours") == files_of("theirs")


def test_frames_have_every_digit_and_the_columns_of_the_files(scenarios):
    result = adlm.run(scenarios / "field.toml", out="out")
    for name in "convergence", "solution":
        header, *rows = csv.reader(Path(f"out/{name}.csv").read_text().splitlines())
        frame = getattr(result, name)
        assert list(frame.columns) == header
        for column, cells in zip(header, zip(*rows)):
            if column not in ("method", "id", "flags"):
                np.testing.assert_array_equal(frame[column], [float(c or "nan") for c in cells])
    run = json.loads(Path("out/summary.json").read_text())["runs"][0]
    row = result.summary.iloc[0]
    assert (row["method"], row["status"]) == ("auto", "converged")
    assert (row["objective"], row["sent"]) == (run["objective"], run["messages"]["sent"])
    assert result.convergence["round"].dtype == np.int64
    assert "from" in result.tables["outliers"]


def test_load_and_pickle_keep_a_result(learning, files_of):
    result = adlm.run(learning(), out="out")
    for again in adlm.load("out"), pickle.loads(pickle.dumps(result)):
        assert again.summary.equals(result.summary)
        assert again.convergence.equals(result.convergence)
        again.save("copy", force=True)
        assert files_of("copy") == files_of("out")


def test_nothing_is_left_on_disk(learning, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    adlm.run(learning())
    adlm.sweep(learning())
    assert list(tmp_path.iterdir()) == []


def test_save_replaces_only_results_and_only_with_force(learning):
    result = adlm.run(learning())
    adlm.run(learning(), trace=True, out="out")
    Path("out/notes.txt").write_text("mine")
    with pytest.raises(adlm.InputError, match="is not empty"):
        result.save("out")
    result.save("out", force=True)
    assert Path("out/notes.txt").read_text() == "mine"
    assert not Path("out/trace.csv").exists()

    Path("other").mkdir()
    Path("other/solution.csv").write_text("mine")
    with pytest.raises(adlm.InputError, match="solution.csv is not from an earlier run"):
        result.save("other", force=True)
    assert Path("other/solution.csv").read_text() == "mine"


def test_load_refuses_what_it_cannot_read(learning):
    with pytest.raises(adlm.InputError, match="has no results"):
        adlm.load("nowhere")
    adlm.run(learning(), out="out")
    file = Path("out/summary.json")
    summary = json.loads(file.read_text())
    for change, message in ({"format": 2}, "newer format"), ({"runs": [1]}, "not as adlm wrote"):
        file.write_text(json.dumps(summary | change))
        with pytest.raises(adlm.InputError, match=message):
            adlm.load("out")


@pytest.mark.parametrize("name", ["007", "=1+1", "NA", "a,\"b\"", "größe", "true", "1e3"])
def test_a_name_stays_text(name, learning):
    result = adlm.run(learning(2), set={"method.name": name})
    assert set(result.convergence["method"]) == set(result.summary["method"]) == {name}


def test_a_sweep_is_the_programs(scenarios, program, files_of):
    program("sweep", scenarios / "field.toml", "--vary", "network.loss=0,0.3", "--vary",
            "network.delay=5ms,0.02s", "--seeds", "1..2", "--set", "stop.max_rounds=20", "--out",
            "theirs")
    sweep = adlm.sweep(scenarios / "field.toml", seeds=range(1, 3), set={"stop.max_rounds": 20},
                       vary={"network.loss": np.array([0, 0.3]),
                             "network.delay": ["5ms", datetime.timedelta(milliseconds=20)]})
    sweep.save("ours")
    assert files_of("ours") == files_of("theirs")
    assert list(sweep.runs["network.loss"]) == [0] * 4 + [0.3] * 4
    assert adlm.load("theirs").summary.equals(sweep.summary)


def test_check_fills_in_the_defaults_and_can_be_run(scenarios, program):
    checked = adlm.check(scenarios / "field.toml", seed=4)
    assert checked.text == program("check", scenarios / "field.toml", "--seed", 4).stdout
    assert checked["method"][0]["algorithm"] == "auto"
    assert adlm.run(checked).solution.equals(adlm.run(scenarios / "field.toml", seed=4).solution)


def test_bad_input_has_the_programs_message(program):
    Path("bad.toml").write_text('[problem]\n[network]\nlos = "3%"\n')
    with pytest.raises(adlm.InputError) as raised:
        adlm.run("bad.toml")
    assert str(raised.value) == program("run", "bad.toml").stderr.strip()
    with pytest.raises(adlm.InputError, match=r'^scenario: network.los: .*"loss"'):
        adlm.run({"problem": {}, "network": {"los": "3%"}})


@pytest.mark.parametrize("arguments, message", [
    ({"seed": 1.5}, "--seed"),
    ({"engine": "fast"}, "--engine"),
    ({"set": ["network.loss=1"]}, "needs a dict"),
    ({"set": {"network.loss": object()}}, "network.loss: cannot be"),
    ({"set": {"network.loss": None}}, "network.loss: cannot be None"),
    ({"set": {"network.loss": 7}}, "network.loss"),
    ({"algorithms": {"mine": len}}, "subclass"),
    ({"costs": [len]}, "costs"),
])
def test_a_bad_argument_is_named(arguments, message, learning):
    with pytest.raises(adlm.InputError, match=message):
        adlm.run(learning(), **arguments)


def test_progress_is_shown_unless_quiet(learning, capsys):
    adlm.run(learning())
    shown = capsys.readouterr()
    assert "round" in shown.err and "Objective" in shown.out and "Results are in" not in shown.out
    adlm.run(learning(), quiet=True)
    assert capsys.readouterr() == ("", "")


def test_an_unmet_expectation_is_in_the_exit_code(learning):
    assert adlm.run(learning(2, expect="converged")).exit_code == 3
    assert adlm.run(learning(2, expect="max_rounds")).exit_code == 0


def test_a_notebook_shows_a_table_with_the_evidence(learning):
    result = adlm.run(learning(500, name="<b>"))
    page = result._repr_html_()
    assert "<table" in page and "&lt;b&gt;" in page and "<b>" not in page
    assert result.summary["reason"][0] in repr(result)
    assert "share" in adlm.sweep(learning())._repr_html_()


def test_plots_draw_the_tables(learning):
    result = adlm.run(learning(20, algorithm="extra", name="$x^"))
    figure = result.plot(x="bytes")
    figure.savefig("run.png")
    assert [panel.get_ylabel() for panel in figure.axes] == ["gap", "consensus", "stationarity"]
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_xydata(),
                                  result.convergence[["bytes", "gap"]])
    with pytest.raises(adlm.InputError, match="no column 'gab'"):
        result.plot("gab")

    sweep = adlm.sweep(learning(500), vary={"network.loss": [0, 0.5]}, seeds=[1, 2])
    np.testing.assert_array_equal(sweep.plot().axes[1].lines[0].get_xydata(),
                                  sweep.summary[["network.loss", "rounds_median"]])
