"""Keep an engine's own tags whole, such as `<spell>AB12</spell>` and `<<whisper: Hush.>>`.

Each goes through the stream as one made-up word, so it is neither cut nor taken for Markdown.
"""

import re
from collections.abc import Callable, Collection

_LONGEST = 400
"""An element that has not closed by now is no element."""
_OPENING = r"""<([a-z][\w:-]*)(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'))*\s*(/?)>"""
_START = re.compile(rf"<<(?=\w)|(?<!\w){_OPENING}|(?P<unfinished><(?:<|[a-z][^<>]*)?\Z)")
_STAND_IN = re.compile("Q[\ue000-\uefff]q")
_STAND_INS = 0x1000


class EngineTags:
    def __init__(self, ours: Collection[str]) -> None:
        """The tags named in `ours` are left for the reader."""
        self._ours = ours
        self._tags: dict[str, str] = {}
        self._count = 0
        self._previous = ""
        self.held = ""
        """What may turn out to be a tag."""

    def hide(self, piece: str, *, final: bool = False) -> str:
        text, cursor = self._previous + self.held + piece, len(self._previous)
        parts = []
        while found := _START.search(text, cursor):
            end = self._end_of(found)
            if end is None and not final and len(text) - found.start() < _LONGEST:
                break
            is_tag = end or (found[1] and found[1] not in self._ours)
            end = end or (found.end() if found[1] else found.start() + 1)
            written = text[found.start() : end]
            parts += [text[cursor : found.start()], self._stand_in(written) if is_tag else written]
            cursor = end
        stop = found.start() if found else len(text)
        self._previous, self.held = text[:stop][-1:], text[stop:]
        return "".join(parts) + text[cursor:stop]

    def restore(self, text: str, quote: Callable[[str], str] = str) -> str:
        return _STAND_IN.sub(lambda found: quote(self._tags.get(found[0], found[0])), text)

    def _end_of(self, found: re.Match[str]) -> int | None:
        """0 if this is no engine's tag, and `None` if it has not ended yet."""
        if found["unfinished"]:
            return None
        if found[1] in self._ours:
            return 0
        if found[2]:
            return found.end()
        closing = f"</{found[1]}>" if found[1] else ">>"
        at = found.string.find(closing, found.end(), found.start() + _LONGEST)
        return None if at < 0 else at + len(closing)

    def _stand_in(self, tag: str) -> str:
        word = f"Q{chr(0xE000 + self._count % _STAND_INS)}q"
        self._count += 1
        self._tags[word] = tag
        return word
