"""Listen to audio, and stand in for other speech servers on loopback."""

import io
import json
import os
import re
import shutil
import socketserver
import subprocess
import sys
import textwrap
import threading
import wave
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import av
import numpy as np
import pytest
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.event import read_event, write_event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice

RATE = 16_000
needs_espeak = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
WRAPPED = "The Ferry\n\n" + textwrap.fill(
    "When the rain was over, we all ran along the river; nobody was around. " * 16, 60
)


def run_recipe(heading, folder):
    """The commands under that heading of the docs, on a wrapped text."""
    page = (Path(__file__).parents[1] / "docs" / "synthesis.md").read_text("utf-8")
    commands = re.search(rf"(?s)### {heading}\n.*?```sh\n(.*?)```", page)[1]
    (folder / "story.txt").write_text(WRAPPED)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(commands, shell=True, check=True, cwd=folder, env=os.environ | {"PATH": path})


def decoded(data, **options):
    with av.open(io.BytesIO(data), **options) as source:
        frames = list(source.decode(audio=0))
    resampler = av.AudioResampler("flt", "mono")
    parts = [each.to_ndarray()[0] for frame in frames for each in resampler.resample(frame)]
    return np.concatenate(parts), frames[0].sample_rate


def silences_ms(samples, rate, shortest=130):
    """The quiet stretches after the first sound."""
    size = rate // 200
    levels = samples[: len(samples) // size * size].reshape(-1, size).std(axis=1)
    loud = np.flatnonzero(np.append(levels > levels.max() / 50, True))
    gaps = (np.diff(loud) - 1) * size * 1000 / rate
    return gaps[gaps >= shortest].tolist()


def tone(seconds=0.3):
    """With the padding that engines add."""
    sound = 8000 * np.cos(np.arange(round(seconds * RATE)) * 0.1)
    return np.pad(sound, (RATE // 10, RATE // 2)).astype("<i2").tobytes()


def tone_wav():
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        sound.writeframes(tone())
    return file.getvalue()


@contextmanager
def _serving(server):
    server.asked, server.daemon_threads = [], True
    server.handle_error = lambda *_: None
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


class _OpenAI(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["content-length"])))
        self.server.asked.append(body | {"key": self.headers["authorization"], "path": self.path})
        self._answer(*self.server.answer(body["input"]))

    def do_GET(self):
        listed = self.path.endswith("voices")
        self._answer(*((200, b'{"voices": ["af_sky"]}') if listed else (404, b"")))

    def _answer(self, status, data, missing=0):
        self.send_response(status)
        self.send_header("content-length", len(data) + missing)
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


def openai_server(answer=lambda _: (200, tone_wav())):
    server = ThreadingHTTPServer(("127.0.0.1", 0), _OpenAI)
    server.answer, server.url = answer, f"http://127.0.0.1:{server.server_port}/v1"
    return _serving(server)


class _Wyoming(socketserver.StreamRequestHandler):
    def handle(self):
        event = read_event(self.rfile)
        self.server.asked.append(event.data)
        maker = Attribution("", "")
        voices = [TtsVoice(name, maker, True, None, None, [name[:2]]) for name in ("en_a", "de_b")]
        answers = [Info(tts=[TtsProgram("tones", maker, True, None, None, voices)])]
        if event.type == "synthesize":
            answers = [AudioStart(RATE, 2, 1), AudioChunk(RATE, 2, 1, tone()), AudioStop()]
        for answer in answers[: self.server.most_events]:
            write_event(answer.event(), self.wfile)


def wyoming_server(most_events=None):
    server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Wyoming)
    server.most_events, server.url = most_events, f"tcp://127.0.0.1:{server.server_address[1]}"
    return _serving(server)
