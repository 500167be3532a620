"""The tokenizer inside LiveKit's real `StreamAdapter`."""

import asyncio
import inspect

import pytest
from livekit.agents import DEFAULT_API_CONNECT_OPTIONS, tts

from phrasebreak import InputError
from phrasebreak.integrations.livekit import PhraseTokenizer
from phrasebreak.options import Use, options_for

REPLY = "When you get there, buy a ticket from Dr. Lee for $7.25. The boat is slow."
PHRASES = ["When you get there,", "buy a ticket from Dr. Lee for $7.25.", "The boat is slow."]


class SilentEngine(tts.TTS):
    """Takes only whole texts, as the engines that need an adapter do."""

    def __init__(self):
        capabilities = tts.TTSCapabilities(streaming=False)
        super().__init__(capabilities=capabilities, sample_rate=16_000, num_channels=1)
        self.asked = []

    def synthesize(self, text, *, conn_options=DEFAULT_API_CONNECT_OPTIONS):
        self.asked.append(text)
        return Silence(tts=self, input_text=text, conn_options=conn_options)


class Silence(tts.ChunkedStream):
    async def _run(self, emitter):
        emitter.initialize(
            request_id="a", sample_rate=16_000, num_channels=1, mime_type="audio/pcm"
        )
        emitter.push(bytes(32_000))
        emitter.flush()


def test_audio_starts_before_the_sentence_is_finished():
    async def converse():
        engine = SilentEngine()
        adapter = tts.StreamAdapter(tts=engine, sentence_tokenizer=PhraseTokenizer())
        async with adapter.stream() as speech:
            for character in REPLY[:32]:
                speech.push_text(character)
            await asyncio.wait_for(anext(speech), 60)
            early = engine.asked.copy()
            speech.push_text(REPLY[32:])
            speech.end_input()
            async for _ in speech:
                pass
        return early, engine.asked

    assert asyncio.run(converse()) == (PHRASES[:1], PHRASES)


def test_a_flush_starts_a_segment_and_tokens_join_into_the_transcript():
    async def converse():
        stream = PhraseTokenizer().stream()
        stream.push_text("Let me check. ")
        stream.flush()
        stream.push_text(REPLY)
        stream.end_input()
        with pytest.raises(RuntimeError, match="closed"):
            stream.push_text("More.")
        return [token async for token in stream]

    first, *rest = asyncio.run(converse())
    assert [token.token.strip() for token in rest] == PHRASES
    assert "".join(token.token for token in [first, *rest]) == "Let me check. " + REPLY
    assert len({token.segment_id for token in rest} - {first.segment_id}) == 1


def test_closing_wakes_the_reader_and_drops_what_is_held():
    async def converse():
        stream = PhraseTokenizer().stream()
        stream.push_text("Never to be")
        reading = asyncio.ensure_future(anext(stream, None))
        await asyncio.sleep(0)
        await stream.aclose()
        return await asyncio.wait_for(reading, 60)

    assert asyncio.run(converse()) is None


def test_a_whole_text_and_a_bad_option():
    assert PhraseTokenizer().tokenize(REPLY) == PHRASES
    with pytest.raises(InputError, match="skip"):
        PhraseTokenizer(skip="everything")


def test_it_takes_every_option_of_a_stream():
    assert set(inspect.signature(PhraseTokenizer).parameters) == {
        "phraser",
        *options_for(Use.STREAM),
    }


def test_malformed_ssml_loses_nothing():
    text = "Hello there. Fish & chips. Bye now."
    assert " ".join(PhraseTokenizer(input_format="ssml").tokenize(text)) == text
