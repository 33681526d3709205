import os
import subprocess
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).parents[2]
matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def program():
    def run(*arguments):
        command = [os.environ.get("ADLM_PROGRAM", ROOT / "build/adlm"), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=300)
    return run


@pytest.fixture
def scenarios():
    return ROOT / "scenarios"


@pytest.fixture
def files_of():
    return lambda folder: {str(file.relative_to(folder)): file.read_bytes()
                           for file in Path(folder).rglob("*") if file.is_file()}


@pytest.fixture
def learning():
    """Makes a small scenario of the peer shape, with these keys in its one method."""
    def make(rounds=50, **method):
        return {"problem": {"kind": "learning", "l2": 0.01, "nodes": 5,
                            "generate": {"rows": 100, "features": 4}},
                "method": [method], "stop": {"max_rounds": rounds}}
    return make
