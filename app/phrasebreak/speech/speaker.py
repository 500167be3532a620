"""From utterances to audio, with our pauses between their pieces."""

from collections.abc import Iterable, Iterator

from phrasebreak.speech.clips import Clip
from phrasebreak.speech.engines.base import Engine, Voice
from phrasebreak.speech.joining import Joiner
from phrasebreak.speech.pieces import Utterance, as_text

_SHORTEST_S = 0.1
"""A text with no words is this much silence, since players refuse an empty file."""


class Speaker:
    """Speaks one text. Raises `EngineError` if the engine fails."""

    def __init__(self, engine: Engine, voice: Voice) -> None:
        self._engine, self._voice = engine, voice
        self._joiner = Joiner()
        self._has_begun = False

    def speak(self, utterances: Iterable[Utterance]) -> Iterator[Clip]:
        for utterance in utterances:
            yield from self.say(utterance)
        yield from self.finish()

    def say(self, utterance: Utterance) -> Iterator[Clip]:
        if utterance and not utterance[0].text:
            self._joiner.pause(self._seconds(utterance[0].pause_ms))
            return
        # The very first piece goes alone, so that the listener need not wait for the rest.
        alone = 0 if self._has_begun else 1
        for pieces in filter(None, (utterance[:alone], utterance[alone:])):
            self._has_begun = True
            clips = self._engine.speak([piece.text for piece in pieces], self._voice)
            for piece, clip in zip(pieces, clips, strict=True):
                yield from self._joiner.add(self._at_speed(clip), self._seconds(piece.pause_ms))

    def finish(self) -> Iterator[Clip]:
        yield from self._joiner.finish(_SHORTEST_S)

    def unphrased(self, text: str) -> Iterator[Clip]:
        """As the engine alone speaks the text."""
        if not any(map(str.isalnum, text)):
            return self.finish()
        return map(self._at_speed, self._engine.speak_alone(as_text(text), self._voice))

    def _seconds(self, pause_ms: int) -> float:
        return pause_ms / 1000 / self._voice.speed

    def _at_speed(self, clip: Clip) -> Clip:
        from phrasebreak.speech import codecs

        return codecs.at_speed(clip, self._voice.speed / self._engine.own_speed(self._voice))
