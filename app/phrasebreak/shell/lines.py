"""`phrasebreak predict --lines`: one line out for each line in, as for a voice's training list."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from phrasebreak import outputs, prediction
from phrasebreak.errors import InputError
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.marked import Marker
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.results import PhrasedSentence
from phrasebreak.text.encoding import NEWLINE

_QUOTED = re.compile(r'".*"')
"""If a clip's name has quotes, those around its text are the file's too."""
_BATCH_CHARS = 100_000


class _Line(NamedTuple):
    number: int
    before: str
    request: prediction.Request
    after: str


@dataclass(frozen=True)
class LinePhraser:
    phraser: Phraser
    options: Options
    marks: tuple[str, str]
    field: int | None
    separator: str
    as_json: bool

    def __post_init__(self) -> None:
        if self.field is None:
            return
        if not self.separator:
            raise InputError("--separator: is empty. Give the text that parts the fields.")
        if self.as_json:
            raise InputError("--field: cannot be used with --json, tags or chunks.")
        if self.options.render:
            dialect = RENDERINGS[self.options.render]
            written, mend = dialect.head + dialect.pause(250), "Use another --render"
        else:
            written, mend = " {} {} ".format(*self.marks), "Choose others with --marks '#1' '#2'"
        if self.separator in written:
            raise InputError(
                f"The marks would clash with the separator {self.separator!r}. {mend}."
            )

    def answers(self, lines: Iterable[str]) -> Iterator[str]:
        """The answers to a batch of lines at a time, joined by line ends."""
        batch: list[_Line] = []
        size = 0
        for number, line in enumerate(lines, 1):
            try:
                batch.append(self._parsed(number, line))
            except InputError as error:
                yield from self._answered(batch)
                raise InputError(f"line {number}: {str(error).removeprefix('text: ')}") from None
            size += len(line) + 1
            if size >= _BATCH_CHARS:
                yield from self._answered(batch)
                batch, size = [], 0
        yield from self._answered(batch)

    def _parsed(self, number: int, line: str) -> _Line:
        before, text, after = "", line, ""
        if self.field and (self.separator in line or line.strip()):
            fields = line.split(self.separator, self.field)
            if len(fields) < self.field:
                raise InputError(
                    f"has no field {self.field}, only {len(fields)} parted by {self.separator!r}."
                )
            text = fields[self.field - 1]
            before = "".join(each + self.separator for each in fields[: self.field - 1])
            if all(map(_QUOTED.fullmatch, (fields[0], text))) and self.field > 1:
                before, text = f'{before}"', text[1:-1]
            after = line[len(before) + len(text) :]
        options = self.options
        request = self.phraser.prepare(text, None, options.input_format, options.skip, options)
        return _Line(number, before, request, after)

    def _answered(self, batch: list[_Line]) -> Iterator[str]:
        if batch:
            phrased = prediction.phrase(self.phraser.predictor, [line.request for line in batch])
            yield "\n".join(map(self._answer, batch, phrased))

    def _answer(self, line: _Line, sentences: list[PhrasedSentence]) -> str:
        document = line.request.document
        if self.as_json:
            result = outputs.assemble(self.phraser.name, document, sentences, self.options)
            return msgspec.json.encode(result.to_dict()).decode()
        if self.options.render:
            script = outputs.script_for(outputs.table_of(document, sentences), self.options)
            text = script.whole() if script else ""
        elif sentences:
            text = Marker.of(document).mark(outputs.levels_of(sentences), self.marks)
        else:
            text = document.text
        text = " ".join(filter(None, NEWLINE.split(text)))
        if self.field and self.separator in text:
            raise InputError(f"line {line.number}: its answer holds the separator. Use another.")
        return line.before + text + line.after
