"""The input formats. A new one is a module with an extractor, and a row here."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal

from phrasebreak.errors import InputError
from phrasebreak.text import html, markdown, plain, skipping, ssml, subtitles
from phrasebreak.text.extract import Extract

InputFormat = Literal["plain", "markdown", "ssml", "pause-tags", "html", "subtitles"]


@dataclass(frozen=True)
class Format:
    label: str
    extract: Callable[[str, int, skipping.Kinds], Extract]
    """From the source, the deepest nesting allowed, and what to skip."""
    media_types: tuple[str, ...] = ()
    skip: skipping.Kinds = frozenset()
    """By default."""
    has_markup: bool = True
    has_headings: bool = True
    """Its markup says where they are, or that there are none."""
    streams: bool = True
    passes_tags: bool = True
    """A tag that it does not know may be an engine's own."""
    fallback: InputFormat | None = "plain"
    """How to read the rest of a live reply that is malformed."""
    has_blocks: bool = False
    """A line's start says how the rest of it is read."""
    completed: Callable[[str], tuple[int, str]] = lambda start: (len(start), "")
    """How much of an unfinished source is whole, and the markup that would close it there."""


FORMATS: dict[InputFormat, Format] = {
    "plain": Format(
        "Plain text", plain.extract_plain, has_markup=False, fallback=None, has_headings=False
    ),
    "markdown": Format(
        "Markdown",
        markdown.extract_markdown,
        ("text/markdown",),
        skip=frozenset({"thinking"}),
        has_blocks=True,
    ),
    "ssml": Format(
        "SSML",
        ssml.extract_ssml,
        ("application/ssml+xml",),
        passes_tags=False,
        fallback="markdown",  # It refuses nothing, and still speaks no tag.
        completed=ssml.completed,
    ),
    "pause-tags": Format("Text with [pause:1s]", plain.extract_pause_tags, has_headings=False),
    "html": Format(
        "HTML", html.extract_html, ("text/html", "application/xhtml+xml"), streams=False
    ),
    "subtitles": Format(
        "Subtitles",
        subtitles.extract_subtitles,
        ("text/vtt", "application/x-subrip", "text/srt"),
        streams=False,
    ),
}


def format_named(input_format: str) -> Format:
    if input_format not in FORMATS:
        known = ", ".join(FORMATS)
        raise InputError(f"input_format: {input_format!r} is unknown. Use one of {known}.")
    return FORMATS[input_format]


def skipped_kinds(skip: Collection[str] | str | None, input_format: str) -> skipping.Kinds:
    """What `skip` asks for: a list, one string with commas, or `None` for the format's default."""
    return format_named(input_format).skip if skip is None else skipping.named(skip)
