"""The slowest requests that the default limits let through, on every model."""

import json
import re
import time
from collections.abc import Iterator
from pathlib import Path

import harness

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
    "rare words": "qzxjvkwpqzxjvkwpqzxjvkw ",
}
_MARKDOWN = {
    "brackets": "[",
    "images": "![a](",
    "emphasis": "*a **b ",
    "code": "`a ``",
    "tags": "<a ",
    "cells": "a|b\n-|-\n",
}


def requests(max_words: int) -> Iterator[tuple[str, str, dict[str, object]]]:
    def filled(unit: str) -> str:
        return (
            unit
            * max(min(_CHARS // len(unit), max_words // max(len(re.findall(r"\w+", unit)), 1)), 1)
        )[:_CHARS]

    for name, unit in _PLAIN.items():
        yield (
            name,
            "/predict",
            {"text": filled(unit), "render": "ssml", "max_chunk_chars": 1, "seed": 1},
        )
    for name in ("one sentence", "one-word sentences", "commas"):
        yield f"{name}, k = 100", "/nbest", {"text": filled(_PLAIN[name]), "k": 100}
    yield "one sentence, scored", "/score", {"marked": filled("a || ")}
    yield "commas, tagged", "/predict", {"text": filled("a, ")[:30_000], "tags": True}
    yield (
        "SSML",
        "/predict",
        {
            "text": f"<speak>{filled('<s>&#97;</s>')[:99_000]}</speak>",
            "input_format": "ssml",
            "render": "ssml",
        },
    )
    for name, unit in _MARKDOWN.items():
        yield f"Markdown {name}", "/predict", {"text": filled(unit), "input_format": "markdown"}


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
        yield [
            f"`{model['name']}`",
            f"{model['max_words']:,}",
            name,
            f"{taken:.1f} s",
            f"{peak_kb / 1000:.0f} MB",
            statuses,
        ]


if __name__ == "__main__":
    with harness.service() as running:
        harness.table(
            ["Model", "`max_words`", "Slowest request", "Time", "Worker's peak so far", "Statuses"],
            rows(running),
        )
