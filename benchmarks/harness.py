"""What the benchmarks share: sentences, timers, Festival, a service on loopback, and tables."""

import io
import json
import os
import platform
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil

from phrasebreak.training.recipe_data import read_unlabelled

_MARKS = ("~", "|", "||")
_WRK_SCRIPT = Path(__file__).with_name("load.lua")
# Text to breaks, and nothing after: no pronunciation and no waveform.
_PHRASIFY = """
(define (phrasify text)
  (let ((utterance (eval (list 'Utterance 'Text text))))
    (mapcar (lambda (stage) (stage utterance)) (list Initialize Text Token_POS Token POS Phrasify))
    utterance))
(define (is_break word) (member_string (item.feat word "pbreak") '("B" "BB" "mB")))
(define (show_tokens token)
  (while token
    (format t "%s" (if (member t (mapcar (lambda (word) (if (is_break word) t nil))
                                         (item.daughters token))) "1" "0"))
    (set! token (item.next token)))
  (format t "\\n"))
(define (show text)
  ; The collector would free an utterance of which only a token is held.
  (set! current (phrasify text))
  (show_tokens (utt.relation.first current 'Token)))
(phrasify "Load the models first.")
"""


def prose(corpora: Path, count: int = 2048) -> list[str]:
    """Distinct sentences of modern web prose, of 8 to 40 words, in ASCII for Festival's sake."""
    web_text = read_unlabelled(next(corpora.glob("web-text/ewt-sentences.txt*")))
    sentences = [each for each in web_text if 8 <= len(each) <= 40]
    texts = (" ".join(sentence.shown) for sentence in sentences)
    return list(dict.fromkeys(text for text in texts if text.isascii()))[::4][:count]


class Reference(NamedTuple):
    """A sentence of a test set."""

    words: list[str]
    allowed: list[bool | None]
    """Whether any marking, or the speaker, has a break after each word. `None` if unknown."""
    required: list[bool]

    @property
    def text(self) -> str:
        return " ".join(self.words)

    def bare(self) -> "Reference":
        words = [re.sub(r"^\W+|\W+$", "", word).lower() or word for word in self.words]
        return self._replace(words=words)


def references(file: Path) -> list[Reference]:
    """From JSON Lines with `marked`, a list of markings, or with `text` and `breaks`."""
    found = []
    for row in map(json.loads, file.read_text("utf-8").splitlines()):
        if "marked" in row:
            words = [item for item in row["marked"][0].split() if item not in _MARKS]
            by_word = list(zip(*map(_marks, row["marked"]), strict=True))
            allowed: list[bool | None] = [any(marks) for marks in by_word]
            required = [all("|" in mark for mark in marks) for marks in by_word]
        else:
            words = row["text"].split()
            allowed = [None if level is None else level > 0 for level in row["breaks"]]
            required = list(map(bool, allowed))
        found.append(Reference(words, allowed, required))
    return found


def _marks(marking: str) -> list[str]:
    marks: list[str] = []
    for item in marking.split():
        if item in _MARKS:
            marks[-1] = item
        else:
            marks.append("")
    return marks


def word_count(texts: Iterable[str]) -> int:
    return sum(len(text.split()) for text in texts)


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median of several runs."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def festival(texts: Sequence[str], call: str) -> str:
    """Call `phrasify` or `show` on each text. `show` prints a line with a 0 or 1 for each token."""
    calls = (f"({call} {json.dumps(text.encode('ascii', 'replace').decode())})\n" for text in texts)
    with tempfile.NamedTemporaryFile("w", suffix=".scm") as script:
        script.write(_PHRASIFY + "".join(calls))
        script.flush()
        return subprocess.check_output(["festival", "-b", script.name], text=True)


def festival_seconds(texts: Sequence[str], repeats: int = 3) -> float:
    """Start-up is measured by a run with no text, and taken off."""
    start_up = seconds(lambda: festival([], "phrasify"), 3)
    return seconds(lambda: festival(texts, "phrasify"), repeats) - start_up


def spread(values: Sequence[float], digits: int = 1) -> str:
    """The median of a ratio over several rounds, and its range."""
    low, middle, high = min(values), statistics.median(values), max(values)
    return f"{middle:.{digits}f} × ({low:.{digits}f} to {high:.{digits}f})"


class Load(NamedTuple):
    requests: int
    seconds: float
    p50_ms: float
    p99_ms: float
    failed: int

    @property
    def rate(self) -> float:
        return self.requests / self.seconds


def wrk(
    port: int, bodies: Sequence[str], connections: int, duration_s: int, query: str = ""
) -> Load:
    """Post the bodies in turn. A `#` in one becomes a number that is new each time."""
    url = f"http://127.0.0.1:{port}/predict{query}"
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.write("\n".join(bodies))
        file.flush()
        options = ["-t1", f"-c{connections}", f"-d{duration_s}s", "--timeout=60s"]
        command = ["wrk", *options, "-s", str(_WRK_SCRIPT), url, "--", file.name]
        output = subprocess.check_output(command, text=True)
    return Load(**json.loads(output.splitlines()[-1]))


def use_one_core() -> None:
    """For this process and all that it starts, so a client's time counts against the service."""
    from threadpoolctl import threadpool_limits

    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    threadpool_limits(1)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@dataclass
class Service:
    process: subprocess.Popen[bytes]
    port: int
    stream: io.BufferedRWPair
    ready_s: float = 0.0

    def request(self, path: str, body: bytes = b"") -> tuple[int, bytes]:
        """HTTP by hand, because `http.client` would add its slow header parsing to each time."""
        method = "POST" if body else "GET"
        head = f"{method} {path} HTTP/1.1\r\nHost: a\r\nContent-Length: {len(body)}\r\n\r\n"
        self.stream.write(head.encode() + body)
        self.stream.flush()
        status = int(self.stream.readline().split()[1])
        headers = dict(line.lower().split(b":", 1) for line in iter(self.stream.readline, b"\r\n"))
        return status, self.stream.read(int(headers[b"content-length"]))

    def post(self, path: str, **fields: object) -> bytes:
        status, answer = self.request(path, json.dumps(fields).encode())
        if status != 200:
            raise RuntimeError(answer.decode())
        return answer

    def megabytes(self) -> float:
        return psutil.Process(self.process.pid).memory_info().rss / 1e6


@contextmanager
def service(source: Path | None = None, **settings: object) -> Iterator[Service]:
    """`phrasebreak serve` with its default settings, but for those given.

    `source` is another checkout to run. The log is written and dropped.
    """
    port, started = free_port(), time.perf_counter()
    variables = {f"PHRASEBREAK_{name.upper()}": str(value) for name, value in settings.items()}
    if source:
        variables["PYTHONPATH"] = str(source / "app")
    command = [sys.executable, "-m", "phrasebreak", "serve", "--port", str(port)]
    process = subprocess.Popen(command, env=os.environ | variables, stderr=subprocess.DEVNULL)
    try:
        with _connect(port, process) as connection, connection.makefile("rwb") as stream:
            running = Service(process, port, stream)
            running.request("/ready")
            running.ready_s = time.perf_counter() - started
            yield running
    finally:
        process.terminate()
        process.wait(60)


def _connect(port: int, process: subprocess.Popen[bytes]) -> socket.socket:
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(ConnectionError):
            connection = socket.create_connection(("127.0.0.1", port), timeout=120)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return connection
        time.sleep(0.05)
    raise RuntimeError("The service did not start. Run phrasebreak serve to see why.")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = [f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)


def describe_machine() -> None:
    named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = named[1] if named else platform.machine()
    print(f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}")
