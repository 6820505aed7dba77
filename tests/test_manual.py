"""The README and the shell examples of the manual, followed as a reader would."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]

# These install, test or time the project itself.
BUILDS = re.compile(r"^(cargo |pip |scripts/|LIGHTLOOM_SEEDS=).*\n", re.MULTILINE)
# Examples that take minutes or never end run in a short form.
SHORTER = {
    "lightloom benchmark": "lightloom benchmark ptrnet40-nsfnet --replications 2 --requests 1",
    "--blocking 1%": "--blocking 20% --replications 2 --requests 500",
    "--policy ksp-ff,ff-ksp,loom --seed 7": "--policy ksp-ff,ff-ksp,loom --blocking 20% --requests 500",
    "--load 220:280:20": "--load 220:280:20 --requests 500",
    "--budget 5m": "--budget 1s --load 150",
    "simulate tuned.toml": "simulate tuned.toml --requests 500 --replications 1",
    "simulate --seed 9": "simulate --seed 9 --requests 200 --warmup 0 --replications 1",
    "reproduce --out paper": "reproduce --out paper --quick",
    "text/event-stream'": "text/event-stream' --max-time 1 || test $? = 28",
}


def blocks_of(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def scripts_in(code):
    """A shell block in pieces, of which each `lightloom serve` is one."""
    code = BUILDS.sub("", code)
    for long, short in SHORTER.items():
        code = code.replace(long, short)
    return [piece for piece in re.split(r"^(lightloom serve .*)\n", code, flags=re.MULTILINE) if piece.strip()]


class Reader:
    """Has a terminal in a folder with the examples, and another for the service."""

    def __init__(self, binary, folder):
        shutil.copytree(ROOT / "examples", folder / "examples")
        environment = {name: value for name, value in os.environ.items() if name != "LIGHTLOOM_TOKEN"}
        environment |= {"PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}", "NO_PROXY": "*", "no_proxy": "*"}
        self.options = {"cwd": folder, "env": environment, "stdout": subprocess.PIPE, "encoding": "utf-8"}
        self.server = self.address = None

    def serve(self, command):
        self.stop()
        self.server = subprocess.Popen([*shlex.split(command), "--listen", "127.0.0.1:0"], **self.options)
        self.address = self.server.stdout.readline().removeprefix("listening on http://").strip()
        assert self.address, f"`{command}` did not start"

    def stop(self):
        if self.server:
            self.server.terminate()
            self.server.communicate()
            self.server = None

    def run(self, script):
        if "localhost:8193" in script:
            if not self.server:
                self.serve("lightloom serve --db network.db --period 0")
            script = script.replace("localhost:8193", self.address).replace("curl", "curl -sSf")
        done = subprocess.run(["bash", "-O", "expand_aliases", "-ec", script], stderr=subprocess.STDOUT, **self.options)
        assert done.returncode == 0, f"{script}{done.stdout}"
        return done.stdout

    def follow(self, page):
        """Runs a page's shell blocks, and gives their outputs. A text block is part of the output before it."""
        outputs, blocks = [], blocks_of(page)
        for language, code in blocks:
            # On a page with a program, it is that program's output.
            if language == "text" and "python" not in dict(blocks):
                assert code.strip() in outputs[-1]
            for script in scripts_in(code) if language == "sh" else []:
                if script.startswith("lightloom serve"):
                    self.serve(script)
                else:
                    outputs.append(self.run(script))
        return outputs


@pytest.fixture
def follow(binary, tmp_path):
    reader = Reader(binary, tmp_path)
    yield reader.follow
    reader.stop()


def test_the_readme_leads_to_a_figure_a_plan_that_gnpy_accepts_and_a_cut(follow, tmp_path):
    outputs = follow("README.md")
    assert (tmp_path / "blocking.pdf").read_bytes().startswith(b"%PDF")
    response = (tmp_path / "response.json").read_text()
    assert "path-properties" in response and "no-path" not in response
    answers, rest = [], outputs[-1]
    while rest := rest.lstrip():
        answer, end = json.JSONDecoder().raw_decode(rest)
        answers, rest = [*answers, answer], rest[end:]
    assert "r1" in answers[1]["switched"] and "r1" in answers[2]["reverted"]


def has_scripts(page):
    return any(language == "sh" and scripts_in(code) for language, code in blocks_of(page))


# `test_gnpy.py` follows the page on planning, and has GNPy judge the outcome.
@pytest.mark.parametrize(
    "page", sorted({page.name for page in ROOT.glob("docs/*.md") if has_scripts(page)} - {"planning.md"})
)
def test_a_pages_commands_run_and_print_what_it_shows(follow, page):
    assert follow(f"docs/{page}")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []
