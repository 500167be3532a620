"""The examples of the README and the docs run, and print what they are shown to print.

A `console` block is commands with their output. A `python` block is run, and a `text` block just
after it is its output. An `sh` block is run only if it is all calls of the service.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("models/*/README.md")]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*[|\\]\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e-\d+)?)")
FRAMEWORKS = re.compile(r"^from (pipecat|livekit)", re.MULTILINE)


def examples():
    for page in PAGES:
        for kind, code, output in BLOCK.findall(page.read_text("utf-8")):
            if kind == "console":
                yield from ((page, "sh", *pair) for pair in COMMAND.findall(code))
            elif kind == "python" and not FRAMEWORKS.search(code):
                yield page, kind, code, output or None
            elif kind == "sh" and all(
                line.startswith(("curl ", " ")) for line in code.splitlines()
            ):
                yield page, kind, code, None


def printed_by(kind, code, port):
    code = code.replace("localhost:8000", f"127.0.0.1:{port}")
    strict = 'set -eo pipefail; curl() { command curl --fail -sS --noproxy "*" "$@"; }\n'
    command = [sys.executable, "-c", code] if kind == "python" else ["bash", "-c", strict + code]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = os.environ | {"PATH": path, "no_proxy": "*"}
    return subprocess.check_output(command, cwd=ROOT, env=variables, encoding="utf-8", timeout=120)


def comparable(text, number):
    parts = NUMBER.split(text.strip())
    return [number(part) if at % 2 else part for at, part in enumerate(parts)]


def nearly(written):
    """The network's integer arithmetic rounds a little differently on each processor."""
    if written.isdigit():
        return pytest.approx(int(written), abs=10 if written.endswith("0") else 0)
    return pytest.approx(float(written), abs=0.03, rel=0.03)


@pytest.mark.parametrize(
    ("page", "kind", "code", "shown"),
    list(examples()),
    ids=lambda value: str(getattr(value, "name", value))[:30],
)
def test_an_example_prints_what_is_shown(server, page, kind, code, shown):
    printed = printed_by(kind, code, server.port)
    if shown is not None:
        assert comparable(printed, float) == comparable(shown, nearly), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
