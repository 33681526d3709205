"""The code of docs/python.md runs, and shows what its text says."""

import re
from pathlib import Path

import pytest


def test_the_examples(scenarios):
    page = (scenarios.parent / "docs/python.md").read_text()
    names = {}
    for code in re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        exec(code, names)

    summary = names["result"].summary.set_index("method")
    assert summary["status"]["tracking"] == "converged"
    assert summary["consensus"]["extra"] < 1e-9 and summary["gap"]["extra"] > 0.01
    assert list(names["sweep"].summary["share"]) == [1, 1, 1, 1, 0, 0]
    assert Path("python.png").exists() and Path("tracking-against-extra/report.html").exists()
    assert names["meeting"].summary["stationarity"][0] == pytest.approx(0, abs=1e-5)
