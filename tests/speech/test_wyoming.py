"""`phrasebreak wyoming`, with the protocol's own client."""

import asyncio
import socket
import subprocess
import sys

import numpy as np
import pytest
from audio import RATE, openai_server, silences_ms
from servers import environment, free_port, wait_until
from wyoming import tts
from wyoming.client import AsyncTcpClient
from wyoming.info import Describe, Info

TEXT = "When the storm had passed, we left the harbour.\n\nIt was late."


@pytest.fixture(scope="module")
def service():
    port = free_port()
    with openai_server() as engine:
        flags = ["--uri", f"tcp://127.0.0.1:{port}", "--engine", engine.url]
        command = [sys.executable, "-m", "phrasebreak", "wyoming", *flags]
        with subprocess.Popen(command, env=environment()) as process:

            def is_listening():
                with socket.socket() as probe:
                    return probe.connect_ex(("127.0.0.1", port)) == 0

            try:
                wait_until(is_listening)
                yield port, engine.asked
            finally:
                process.terminate()


def converse(port, *turns):
    """Each turn is what to send, and then the type of event to wait for."""

    async def talk():
        heard = []
        async with asyncio.timeout(60), AsyncTcpClient("127.0.0.1", port) as client:
            for *messages, awaited in turns:
                for message in messages:
                    await client.write_event(message.event())
                heard.append(await client.read_event())
                while heard[-1].type != awaited:
                    heard.append(await client.read_event())
        return heard

    return asyncio.run(talk())


def assert_spoken_once(events, phraser):
    kinds = [event.type for event in events]
    assert (kinds[0], kinds.count("audio-start"), kinds.count("audio-stop")) == (
        "audio-start",
        1,
        1,
    )
    samples = np.frombuffer(b"".join(event.payload or b"" for event in events), "<i2") / 1.0
    expected = [word.pause_ms for word in phraser.predict(TEXT).words if word.pause_ms]
    assert silences_ms(samples, RATE) == pytest.approx(expected, abs=40)


def test_it_describes_itself_and_speaks_a_whole_text(service, phraser):
    described, *spoken = converse(
        service[0], (Describe(), "info"), (tts.Synthesize(TEXT), "audio-stop")
    )
    (program,) = Info.from_event(described).tts
    assert (program.supports_synthesize_streaming, program.voices[0].name) == (True, "af_sky")
    assert_spoken_once(spoken, phraser)


def test_streamed_text_is_spoken_early_and_not_again_when_it_comes_whole(service, phraser):
    start = tts.SynthesizeStart(tts.SynthesizeVoice("af_sky"))
    rest = (tts.SynthesizeChunk(TEXT[40:]), tts.Synthesize(TEXT), tts.SynthesizeStop())
    events = converse(
        service[0],
        (start, tts.SynthesizeChunk(TEXT[:40]), "audio-chunk"),
        (*rest, "synthesize-stopped"),
    )
    assert_spoken_once(events, phraser)
    assert service[1][-1]["voice"] == "af_sky"


def test_bad_input_gets_an_error_event(service):
    (error,) = converse(service[0], (tts.Synthesize("<a", text_format="ssml"), "error"))
    assert "not well formed" in error.data["text"]
