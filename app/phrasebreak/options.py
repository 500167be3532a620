"""The options of a prediction, each declared once.

The request schemas, the query parameters and the shell's flags are derived from this record.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import Field, dataclass, fields
from enum import Flag, auto
from numbers import Integral, Real
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, Union, get_args, get_origin

from phrasebreak.errors import InputError
from phrasebreak.levels import Break
from phrasebreak.render.renderings import Rendering
from phrasebreak.text import InputFormat, together
from phrasebreak.text.extract import SkipKind

LARGEST_BIAS = 1000.0
LONGEST_PAUSE_MS = 60_000
SENTENCE_PAUSE_MS, PARAGRAPH_PAUSE_MS, SECTION_PAUSE_MS = 500, 850, 1500
DEFAULT_MAX_CHUNK_CHARS = 400
"""Of a stream."""

ChunkAt = Literal["sentences", "pauses"]
Skip = Collection[SkipKind] | str | None


class Use(Flag):
    """The calls that take an option."""

    TEXT = auto()
    BATCH = auto()
    STREAM = auto()
    SCORING = auto()
    SPEECH = auto()


_WHOLE = Use.TEXT | Use.BATCH
_WRITING = _WHOLE | Use.STREAM
_PREDICTING = _WRITING | Use.SPEECH
_EVERY_USE = _PREDICTING | Use.SCORING


class Option(NamedTuple):
    help: str
    least: float | None = None
    most: float | None = None
    uses: Use = _PREDICTING
    # The rest are read from the field that the option annotates.
    kind: Any = None
    """The type of a value, or of each item of a list."""
    is_list: bool = False
    default: Any = None

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind)

    @property
    def is_repeated(self) -> bool:
        """In a query or the shell, where a list of choices has commas."""
        return self.is_list and not self.choices

    def check(self, name: str, value: Any) -> None:
        if self.least is not None:
            _require_number(name, value, self.kind, self.least, self.most or math.inf)
        elif self.choices and not self.is_list and value not in self.choices:
            known = ", ".join(self.choices)
            raise InputError(f"{name}: {str(value)[:40]!r} is unknown. Use one of {known}.")


def _pause(help: str) -> Option:
    return Option(help, 0, LONGEST_PAUSE_MS)


@dataclass(frozen=True)
class Options:
    """Raises `InputError` if a value is out of range."""

    break_bias: Annotated[
        float | None,
        Option("Higher gives more breaks. From -2 to 5 is useful.", -LARGEST_BIAS, LARGEST_BIAS),
    ] = None
    seed: Annotated[
        int | None, Option("Draw a parse in place of the best one.", 0, uses=_WHOLE | Use.SPEECH)
    ] = None
    tags: Annotated[bool, Option("Add each word's part-of-speech tag.", uses=_WHOLE)] = False
    render: Annotated[
        Rendering | None, Option("Write the text for an engine in this form.", uses=_WRITING)
    ] = None
    render_all_pauses: Annotated[
        bool | None,
        Option(
            "Write tags at punctuation too. By default, if a pause length is set.", uses=_WRITING
        ),
    ] = None
    max_chunk_chars: Annotated[
        int | None,
        Option(
            f"Cut chunks this long at most. A stream's are {DEFAULT_MAX_CHUNK_CHARS}.",
            1,
            uses=_WRITING,
        ),
    ] = None
    max_chunk_bytes: Annotated[
        int | None, Option("Cut chunks of at most this many bytes, as rendered.", 1, uses=_WHOLE)
    ] = None
    sentence_pause_ms: Annotated[
        int | None, _pause(f"The pause after a sentence, in place of {SENTENCE_PAUSE_MS}.")
    ] = None
    paragraph_pause_ms: Annotated[
        int | None, _pause(f"The pause after a paragraph, in place of {PARAGRAPH_PAUSE_MS}.")
    ] = None
    input_format: Annotated[InputFormat, Option("How to read the text.", uses=_EVERY_USE)] = "plain"
    skip: Annotated[
        Skip, Option("What not to speak. By default, thinking in Markdown.", uses=_EVERY_USE)
    ] = None
    min_chunk_chars: Annotated[
        int, Option("The fewest characters in any chunk but a stream's last.", 0, uses=Use.STREAM)
    ] = 0
    section_pause_ms: Annotated[
        int | None,
        _pause(f"The pause before a heading or at a scene break, in place of {SECTION_PAUSE_MS}."),
    ] = None
    min_pause_ms: Annotated[int | None, _pause("The least pause at any break.")] = None
    pause_scale: Annotated[
        float | None, Option("Multiplies each pause that nothing else has fixed.", 0.25, 4)
    ] = None
    keep_together: Annotated[
        Sequence[str] | None, Option("Phrases that get no break inside, in any case.")
    ] = None
    chunk_at: Annotated[ChunkAt | None, Option("Cut a chunk at each of these.", uses=_WHOLE)] = None
    breaks: Annotated[
        Sequence[Break] | None,
        Option(
            "One for each word: use this parse in place of the best.", uses=Use.TEXT | Use.SPEECH
        ),
    ] = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            OPTIONS[name].check(name, value)
        if self.keep_together is not None:
            together.check(self.keep_together)
        if self.breaks is not None and self.seed is not None:
            raise InputError("breaks, seed: give one or the other.")

    @property
    def renders_all_pauses(self) -> bool:
        if self.render_all_pauses is not None:
            return self.render_all_pauses
        return any(name.endswith(("pause_ms", "pause_scale")) for name in self.given())

    @property
    def wants_chunks(self) -> bool:
        return bool(self.max_chunk_chars or self.max_chunk_bytes or self.chunk_at)

    @staticmethod
    def among(arguments: Mapping[str, Any]) -> "Options":
        """From a function's `locals()`, which may hold other names too."""
        given = _without_defaults(arguments)
        return Options(**given) if given else _DEFAULTS

    def given(self) -> dict[str, Any]:
        """The options that are not at their defaults, as keywords."""
        return _without_defaults(vars(self))


def _without_defaults(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in values.items()
        if name in OPTIONS and value is not OPTIONS[name].default
    }


def _declared(field: Field[Any]) -> Option:
    kind, option = get_args(field.type)
    if get_origin(kind) in (Union, UnionType):
        kind = get_args(kind)[0]
    is_list = get_origin(kind) in (Collection, Sequence)
    kind = get_args(kind)[0] if is_list else kind
    declared: Option = option._replace(kind=kind, is_list=is_list, default=field.default)
    return declared


OPTIONS = {field.name: _declared(field) for field in fields(Options)}
_DEFAULTS = Options()


class PredictOptions(TypedDict, total=False):
    """The options of `Phraser.predict`, for programs that pass them on."""

    skip: Skip
    break_bias: float | None
    seed: int | None
    tags: bool
    render: Rendering | None
    render_all_pauses: bool | None
    max_chunk_chars: int | None
    max_chunk_bytes: int | None
    sentence_pause_ms: int | None
    paragraph_pause_ms: int | None
    section_pause_ms: int | None
    min_pause_ms: int | None
    pause_scale: float | None
    keep_together: Sequence[str] | None
    chunk_at: ChunkAt | None
    breaks: Sequence[Break] | None


def options_for(use: Use) -> dict[str, Option]:
    return {name: option for name, option in OPTIONS.items() if use in option.uses}


def require_whole(name: str, value: int | None, least: int, most: float = math.inf) -> None:
    _require_number(name, value, int, least, most)


def _require_number(name: str, value: Any, kind: type, least: float, most: float) -> None:
    is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
    if value is not None and not (is_number and least <= value <= most):
        number = "a whole number" if kind is int else "a number"
        allowed = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name}: must be {number}, {allowed}.")
