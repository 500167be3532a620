"""Small corpora, made by rule, and the ways in which ordinary files differ."""

import json
import random

import pytest
from hypothesis import strategies as st

_SUBJECTS = [
    "The old baker",
    "A tired pilot",
    "My youngest cousin",
    "The village doctor",
    "Her neighbour",
    "Anna",
]
_ACTIONS = [
    "mended the roof",
    "sold three horses",
    "wrote a long letter",
    "found the key",
    "painted the gate",
]
_PLACES = [
    "in the morning",
    "after the storm",
    "near the harbour",
    "with great care",
    "before the winter",
]
_CLAUSES = [
    "and nobody noticed",
    "but it was too late",
    "so we all went home",
    "because the rain had stopped",
]


def marked_lines(count, seed=0):
    """A speaker who breaks after every subject, and makes a major break at each comma."""
    choose = random.Random(seed).choice
    return [
        f"{choose(_SUBJECTS)} | {choose(_ACTIONS)} {choose(_PLACES)}, || {choose(_CLAUSES)}. ||"
        for _ in range(count)
    ]


def textgrid(marked, *, short=False, major_s=0.4):
    """A TextGrid for a marked line, with a silence at each mark."""
    intervals, now = [], 0.0
    for item in marked.split():
        seconds = {"|": 0.08, "||": major_s}.get(item, 0.05 * len(item))
        intervals.append((round(now, 3), round(now + seconds, 3), item.strip("|.,").lower()))
        now = intervals[-1][1]
    fields = [
        ("xmin", 0),
        ("xmax", now),
        ("tiers? <exists>\nsize", 1),
        ("item []:\nitem [1]:\nclass", '"IntervalTier"'),
    ]
    fields += [("name", '"words"'), ("xmin", 0), ("xmax", now), ("intervals: size", len(intervals))]
    for number, (start, end, text) in enumerate(intervals, 1):
        fields += [(f"intervals [{number}]:\nxmin", start), ("xmax", end), ("text", f'"{text}"')]
    body = "".join(f"{value}\n" if short else f"{name} = {value}\n" for name, value in fields)
    return f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n{body}'


def unmarked(line):
    return " ".join(item for item in line.split() if item.strip("|"))


def write_textgrids(folder, lines, **options):
    folder.mkdir(exist_ok=True)
    for number, line in enumerate(lines):
        (folder / f"clip{number:03}.TextGrid").write_text(textgrid(line, **options))
        (folder / f"clip{number:03}.txt").write_text(unmarked(line))
    return folder


SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian, no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n") + "\n \n").encode(),
}

_PIECES = """The the of and river Mr. U.S. P. etc. $7.25 12,500 it.Your map—our a--b don't
"Well, end." (so) ? ! . , ; … ... - — 🎉 👩‍🚀 | || \\| \\ & < > <b> * ** _ # 1.
[a](b) ` Zoë 你好。 https://example.org/a.b?x=1 [pause:9s]"""
messy_text = st.lists(
    st.sampled_from([*_PIECES.split(), *[" "] * 25, "\n", "\r\n", "\n\n", "\t", "\0", "\ufeff"])
    | st.text(max_size=3),
    max_size=40,
).map("".join)


def rounded(answer):
    """An answer without the last digits of its numbers, which a batch may change."""
    return json.loads(
        json.dumps(answer), parse_float=lambda text: pytest.approx(float(text), abs=1e-4)
    )
