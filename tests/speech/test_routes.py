"""OpenAI's speech route, with OpenAI's client."""

import base64
import json
import threading
import time

import httpx
import numpy as np
import openai
import pytest
from audio import decoded, needs_espeak, openai_server, silences_ms, tone_wav
from servers import free_port, running_server, wait_until

TEXT = "When the storm had passed, we left the harbour. It was late."
KEY = "upstream-secret"
ROUTE = "/v1/audio/speech"
released = threading.Event()


def answer(text):
    if text.startswith("Hold"):
        released.wait(5)
    if text.startswith("Slow"):
        time.sleep(0.05)
    return {
        "Busy.": (429, KEY.encode()),
        "Rubbish.": (200, b"<html>" + KEY.encode()),
        "Damaged.": (200, b"RIFF" + bytes(99)),
        "Cut.": (200, tone_wav(), 500),
    }.get(text, (200, tone_wav()))


@pytest.fixture(scope="module")
def espeak():
    with running_server(models="neural", speech_engine="espeak-ng", api_key="k") as server:
        yield openai.OpenAI(base_url=f"{server.url}/v1", api_key="k", max_retries=0)


@pytest.fixture(scope="module")
def upstream():
    with openai_server(answer) as server:
        yield server


@pytest.fixture(scope="module")
def front(upstream):
    settings = {"speech_key": KEY, "speech_timeout_s": 2, "max_speech_jobs": 1, "max_chars": 9000}
    with running_server(models="neural", speech_engine=upstream.url, **settings) as server:
        yield server
        assert KEY not in server.log_file.read_text()


@pytest.fixture
def idle(front, upstream):
    wait_until(lambda: front.metric("phrasebreak_speech_jobs") == 0)
    upstream.asked.clear()
    released.clear()
    return front.client


@needs_espeak
@pytest.mark.parametrize("audio_format", [openai.omit, "opus", "aac", "flac", "wav", "pcm"])
def test_each_format_has_the_pauses(espeak, phraser, audio_format):
    request = {"model": "tts-1", "voice": "alloy", "input": TEXT, "response_format": audio_format}
    with espeak.audio.speech.with_streaming_response.create(**request) as streamed:
        data = b"".join(streamed.iter_bytes())
    assert (streamed.headers["content-type"] == "audio/mpeg") == (audio_format is openai.omit)
    sound = (np.frombuffer(data, "<i2") / 1.0, 24_000) if audio_format == "pcm" else decoded(data)
    expected = [word.pause_ms for word in phraser.predict(TEXT).words if word.pause_ms]
    assert silences_ms(*sound, shortest=160)[:-1] == pytest.approx(expected[:-1], abs=40)


@needs_espeak
def test_voices_speed_phrasing_and_errors(espeak):
    def seconds(**fields):
        request = {"model": "tts-1", "voice": {"id": "en-gb"}, "input": TEXT} | fields
        samples, rate = decoded(espeak.audio.speech.create(**request).content)
        return len(samples) / rate

    usual = seconds()
    assert seconds(speed=4) == pytest.approx(usual / 4, rel=0.25)
    longer = {"phrasing": {"sentence_pause_ms": 1500}}
    assert seconds(extra_body=longer) == pytest.approx(usual + 2, abs=0.1)
    assert seconds(input="🎉") < 0.3
    for voice in ("../../etc/passwd", "--help", "nobody"):
        with pytest.raises(openai.UnprocessableEntityError) as refusal:
            seconds(voice=voice)
        assert (refusal.value.param, refusal.value.body["message"][:6]) == ("voice", "voice:")
    with pytest.raises(openai.AuthenticationError):
        espeak.with_options(api_key="wrong").get("/audio/voices", cast_to=object)
    assert "en-us" in [each["id"] for each in espeak.get("/audio/voices", cast_to=object)["voices"]]


def test_the_upstream_gets_pieces_and_its_own_key(idle, upstream):
    body = {"input": "Go. Stay.", "voice": "af_sky", "model": "kokoro", "stream_format": "sse"}
    *deltas, done = map(json.loads, idle.post(ROUTE, json=body).text.split("data: ")[1:])
    assert silences_ms(*decoded(b"".join(base64.b64decode(each["audio"]) for each in deltas)))
    assert done["type"] == "speech.audio.done"
    assert [each["input"] for each in upstream.asked] == ["Go.", "Stay."]
    sent = [upstream.asked[0][name] for name in ("voice", "model", "key", "path")]
    assert sent == ["af_sky", "kokoro", f"Bearer {KEY}", ROUTE]
    assert idle.get("/v1/audio/voices").json() == {"voices": [{"id": "af_sky", "name": "af_sky"}]}
    assert idle.get("/v1/audio/models").json() == {"models": [{"id": "tts-1"}]}


def test_without_phrasing_the_engine_gets_the_whole_text(idle, upstream):
    phrasing = {"enabled": False, "input_format": "markdown"}
    assert idle.post(ROUTE, json={"input": "*Go*. Stay.", "phrasing": phrasing}).is_success
    assert [each["input"].strip() for each in upstream.asked] == ["Go. Stay."]


@pytest.mark.parametrize(
    ("text", "status", "cause"),
    [
        ("Busy.", 502, "busy"),
        ("Rubbish.", 502, "not audio"),
        ("Damaged.", 502, "damaged"),
        ("Cut.", 502, "broke off"),
        ("Hold.", 504, "within 2 seconds"),
        ("a" * 9001, 413, "input: 9001"),
    ],
    ids=lambda value: str(value)[:9],
)
def test_a_failure_is_named_without_the_key(idle, text, status, cause):
    refusal = idle.post(ROUTE, json={"input": text})
    assert (refusal.status_code, KEY in refusal.text) == (status, False)
    assert cause in refusal.json()["error"]["message"]


def test_a_failure_in_mid_answer_cuts_the_connection(idle):
    with pytest.raises(httpx.RemoteProtocolError):
        idle.post(ROUTE, json={"input": "Go on. Busy."})


def test_audio_comes_early_and_blocks_nothing_but_more_speech(idle):
    with idle.stream("POST", ROUTE, json={"input": "Go. Hold.", "response_format": "pcm"}) as early:
        parts = early.iter_bytes()
        assert next(parts)
        assert idle.post("/predict", content=TEXT).is_success
        assert idle.post(ROUTE, json={"input": "Go."}).json()["code"] == "overloaded"
        released.set()
        assert b"".join(parts)


def test_work_stops_when_its_client_leaves(idle, front, upstream):
    with idle.stream("POST", ROUTE, json={"input": "Slow. " * 1000}) as leaving:
        next(leaving.iter_bytes())
    wait_until(lambda: front.metric("phrasebreak_speech_jobs") == 0, 20)
    assert len(upstream.asked) < 100


def test_an_engine_that_is_down_or_not_set(client):
    assert "PHRASEBREAK_SPEECH_ENGINE" in client.post(ROUTE, json={}).json()["error"]["message"]
    with running_server(models="neural", speech_engine=f"tcp://127.0.0.1:{free_port()}") as server:
        assert server.client.post(ROUTE, json={"input": "Go."}).json()["code"] == "engine_failed"
