"""The slowest requests that the default limits let through, on every model."""

import json
import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

import harness

from phrasebreak import SkipKind

_CHARS = 100_000
_PLAIN = {
    "one word": "a",
    "punctuation alone": "!?.,(-",
    "one sentence": "a ",
    "one-word sentences": "Go! ",
    "commas": "a, ",
    "titles": "Mr. ",
    "lines": "a\n",
    "missing spaces": "a,b;",
    "runs with missing spaces": "ab,cd.Ef:gh(ijk ",
    "address-like runs": "a:" * 120 + "@a.b ",
    "dotted runs": "a." * 125 + "! ",
    "one long gap": "a" + " ." * 49_000,
    "one long closing run": "a" + '")' * 49_000 + ",b",
    "list labels": "1. a 2. b ",
    "citations": "a.[1]",
    "cut words": "re-\n",
    "page numbers": "a\n\n7\n\n",
    "symbols": "a > ",
    "rare words": "qzxjvkwpqzxjvkwpqzxjvkw ",
}
_MARKDOWN = {
    "brackets": "[",
    "images": "![a](",
    "emphasis": "*a **b ",
    "code": "`a ``",
    "tags": "<a ",
    "reasoning": "<think ",
    "formulas": "$a ",
    "cells": "a|b\n-|-\n",
}
_OTHER_FORMATS = {
    "HTML paragraphs": ("html", "<p>a"),
    "HTML entities": ("html", "&#97; "),
    "HTML stray tags": ("html", "</b>a "),
    "cues": ("subtitles", "00:01.000 --> 00:02.000\n<i>a\n\n"),
}


def requests(max_words: int) -> Iterator[tuple[str, str, dict[str, object]]]:
    def filled(unit: str) -> str:
        words = max(len(re.findall(r"\w+| > ", unit)), 1)
        repeats = min(_CHARS // len(unit), max_words // words)
        return (unit * max(repeats, 1))[:_CHARS]

    costly = {"render": "ssml", "max_chunk_chars": 1, "seed": 1}
    for name, unit in _PLAIN.items():
        yield name, "/predict", {"text": filled(unit), **costly}
    for name in ("one sentence", "one-word sentences", "commas"):
        yield f"{name}, k = 100", "/nbest", {"text": filled(_PLAIN[name]), "k": 100}
    yield "one sentence, scored", "/score", {"marked": filled("a || ")}
    yield "commas, tagged", "/predict", {"text": filled("a, ")[:30_000], "tags": True}
    ssml = f"<speak>{filled('<s>&#97;</s>')[:99_000]}</speak>"
    yield "SSML", "/predict", {"text": ssml, "input_format": "ssml", "render": "ssml"}
    every_kind = {"input_format": "markdown", "skip": list(get_args(SkipKind))}
    for name, unit in _MARKDOWN.items():
        yield f"Markdown {name}", "/predict", {"text": filled(unit), **every_kind}
    for name, (input_format, unit) in _OTHER_FORMATS.items():
        yield name, "/predict", {"text": filled(unit), "input_format": input_format}
    phrases = ["a " * 19 + str(number) for number in range(1000)]
    yield "phrases kept together", "/predict", {"text": filled("a "), "keep_together": phrases}


def rows(service: harness.Service) -> Iterator[list[object]]:
    status_file = Path(f"/proc/{service.process.pid}/status")
    for model in json.loads(service.request("/models")[1])["models"]:
        timings = []
        for name, path, body in requests(model["max_words"]):
            started = time.perf_counter()
            status, _ = service.request(path, json.dumps(body | {"model": model["name"]}).encode())
            timings.append((time.perf_counter() - started, name, status))
        taken, name, _ = max(timings)
        peak_kb = int(status_file.read_text().partition("VmHWM:")[2].split()[0])
        statuses = ", ".join(map(str, sorted({status for *_, status in timings})))
        limit = [f"`{model['name']}`", f"{model['max_words']:,}"]
        yield [*limit, name, f"{taken:.1f} s", f"{peak_kb / 1000:.0f} MB", statuses]


if __name__ == "__main__":
    with harness.service() as running:
        header = ["Model", "`max_words`", "Slowest request", "Time", "Peak memory", "Statuses"]
        harness.table(header, rows(running))
