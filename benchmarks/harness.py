"""What the benchmarks share: sentences, timers, Festival, a service on loopback, and Markdown
tables.
"""

import io
import json
import os
import platform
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

import psutil

from phrasebreak.training.recipe_data import RecipeData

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
    texts = (
        " ".join(sentence.shown)
        for sentence in RecipeData(corpora).web_text
        if 8 <= len(sentence) <= 40
    )
    return list(dict.fromkeys(text for text in texts if text.isascii()))[::4][:count]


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
        return subprocess.run(
            ["festival", "-b", script.name], capture_output=True, text=True, check=True
        ).stdout


def festival_seconds(texts: Sequence[str], repeats: int = 3) -> float:
    """Start-up is measured by a run with no text, and taken off."""
    return seconds(lambda: festival(texts, "phrasify"), repeats) - seconds(
        lambda: festival([], "phrasify"), 3
    )


def use_one_core() -> None:
    """This process and all that it starts share one core, so a client's time counts against the
    service.
    """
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
        """HTTP by hand, because `http.client` would add its own slow header parsing to every
        measurement.
        """
        head = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
            f"{len(body)}\r\n\r\n"
        )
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
def service(**settings: object) -> Iterator[Service]:
    """`phrasebreak serve` with its default settings, but for those given.

    Its log is written and dropped.
    """
    port, started = free_port(), time.perf_counter()
    variables = os.environ | {
        f"PHRASEBREAK_{name.upper()}": str(value) for name, value in settings.items()
    }
    command = [sys.executable, "-m", "phrasebreak", "serve", "--port", str(port)]
    process = subprocess.Popen(command, env=variables, stderr=subprocess.DEVNULL)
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
    names = (
        line.partition(": ")[2]
        for line in Path("/proc/cpuinfo").read_text().splitlines()
        if "model name" in line
    )
    print(
        f"{next(names, platform.machine())}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}"
    )
