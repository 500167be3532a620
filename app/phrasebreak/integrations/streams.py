"""What the adapters share."""

import asyncio
import sys
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from functools import cache, partial

from phrasebreak.integrations.replies import Reply
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.renderings import RENDERINGS, Rendering
from phrasebreak.results import StreamChunk
from phrasebreak.streaming import Stream
from phrasebreak.text import read

_CHARS_A_STEP = 24
"""A few words, which hold the event loop for a few milliseconds at most."""


def warmed(phraser: Phraser | None) -> Phraser:
    """That phraser or the default one, with everything loaded that a live call would wait for."""
    phraser = phraser or _default_phraser()
    phraser.warm_up()
    return phraser


def opener(phraser: Phraser | None, options: Options) -> Callable[[], Reply]:
    open_reply = partial(Reply, warmed(phraser), options)
    open_reply()  # A bad option must fail now, and not in a call.
    return open_reply


async def chunks_after(stream: Stream | Reply, text: str) -> AsyncIterator[StreamChunk]:
    """Those with something to speak. A long piece lets other tasks run as it goes."""
    for at in range(0, len(text), _CHARS_A_STEP):
        if at:
            await asyncio.sleep(0)
        for chunk in stream.feed(text[at : at + _CHARS_A_STEP]):
            if to_speak([chunk]):
                yield chunk


async def feed(stream: Stream | Reply, text: str) -> AsyncIterator[str]:
    """What to speak after this piece."""
    async for chunk in chunks_after(stream, text):
        yield chunk.rendered or ""


def to_speak(chunks: Iterable[StreamChunk]) -> list[str]:
    """Engines refuse a text with nothing to say, such as a reply that is all skipped."""
    return [chunk.rendered for chunk in chunks if chunk.rendered and chunk.rendered.strip()]


def as_one(parts: Sequence[str], rendering: Rendering) -> str:
    """Join what `to_speak` gave. SSML documents share one root."""
    if not RENDERINGS[rendering].head or len(parts) < 2:
        return "".join(parts)
    heads, bodies, tails = zip(*map(_around_content, parts), strict=True)
    return "".join([heads[0], *bodies, tails[-1]])


def _around_content(ssml: str) -> tuple[str, str, str]:
    extract = read(ssml, "ssml", max_nesting=sys.maxsize).extract
    start, end = extract.root if extract and extract.root else (0, len(ssml))
    return ssml[:start], ssml[start:end], ssml[end:]


@cache
def _default_phraser() -> Phraser:
    return Phraser.load()
