"""Fixtures for the tests of the Python package."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def command():
    """Runs the command that cargo built, checks its exit status, and gives its output or else its message."""
    binary = os.environ.get("LIGHTLOOM_BIN", ROOT / "target" / "debug" / "lightloom")

    def run(*arguments, status=0):
        done = subprocess.run([binary, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False)
        assert done.returncode == status, done.stderr
        return done.stderr if status == 2 else done.stdout

    return run
