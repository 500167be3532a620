"""`nlp.add_pipe("phrasebreak")`: breaks on tokens, and phrases as spans.

The last token of each word gets `token._.phrase_break`, `token._.break_probs` and
`token._.pause_ms`. `doc.spans["minor_phrases"]` and `doc.spans["major_phrases"]` hold the phrases.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.results import Word

_EXTENSIONS = {"phrase_break": "none", "break_probs": None, "pause_ms": 0}
_CLOSING_BREAKS = {"minor": ("minor", "major", "sentence"), "major": ("major", "sentence")}


@dataclass(frozen=True)
class PhraseBreaker:
    phraser: Phraser
    break_bias: float | None

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        remaining = iter(docs)
        while batch := list(islice(remaining, batch_size)):
            texts = [doc.text for doc in batch]
            predictions = self.phraser.predict_many(texts, break_bias=self.break_bias)
            for doc, prediction in zip(batch, predictions, strict=True):
                _annotate(doc, prediction.words)
                yield doc


@Language.factory("phrasebreak", default_config={"model": DEFAULT_MODEL, "break_bias": None})
def make_component(nlp: Language, name: str, model: str, break_bias: float | None) -> PhraseBreaker:
    for extension, default in _EXTENSIONS.items():
        if not Token.has_extension(extension):
            Token.set_extension(extension, default=default)
    return PhraseBreaker(Phraser.load(model), break_bias)


def _annotate(doc: Doc, words: list[Word]) -> None:
    spans = [doc.char_span(word.start, word.end, alignment_mode="expand") for word in words]
    aligned = [(word, span) for word, span in zip(words, spans, strict=True) if span]
    for word, span in aligned:
        last = span[-1]._
        last.phrase_break, last.break_probs, last.pause_ms = word.break_, word.probs, word.pause_ms
    for level, closing in _CLOSING_BREAKS.items():
        phrases: list[Span] = []
        start = None
        for word, span in aligned:
            start = max(span.start, phrases[-1].end if phrases else 0) if start is None else start
            if word.break_ in closing and start < span.end:
                phrases.append(Span(doc, start, span.end, label=level))
                start = None
        doc.spans[f"{level}_phrases"] = phrases
