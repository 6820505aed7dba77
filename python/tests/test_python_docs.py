"""Every Python example in the README and the docs runs, the training aside."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    page.name: blocks
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if (blocks := re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL))
}

# There is no Slurm here. The real class writes the job, and one local worker joins its scheduler in the job's place.
SLURM = """
import atexit, subprocess, sys
import dask_jobqueue

class SLURMCluster(dask_jobqueue.SLURMCluster):
    def __init__(self, **options):
        super().__init__(scheduler_options={"host": "127.0.0.1", "dashboard_address": None}, **options)

    def scale(self, n=None, jobs=0):
        if jobs:
            assert "#SBATCH" in self.job_script()
            options = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1".split()
            worker = [sys.executable, "-m", "distributed.cli.dask_worker", self.scheduler_address, *options]
            atexit.register(subprocess.Popen(worker).kill)

dask_jobqueue.SLURMCluster = SLURMCluster
"""

# On a busy machine, Dask complains of a worker that takes more than a few seconds to exit.
PATIENCE = """
import contextlib
import distributed

async def close(cluster, close=distributed.LocalCluster._close):
    with contextlib.suppress(AssertionError, TimeoutError):
        await close(cluster)

distributed.LocalCluster._close = close
"""


def test_the_python_pages_have_examples():
    assert {"python.md", "gymnasium.md"} <= PAGES.keys()


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_examples_run_in_order(page, examples, tmp_path):
    shutil.copytree(examples, tmp_path / "examples")
    script = "\n".join(block for block in PAGES[page] if "sb3_contrib" not in block)
    script = SLURM * ("dask_jobqueue" in script) + PATIENCE * ("distributed" in script) + script
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    assert "LightloomWarning" not in done.stderr
