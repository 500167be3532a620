"""Many clients on one worker, and the options for voice agents, against a real server."""

import json
import mimetypes
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest
from samples import rounded
from servers import running_server, wait_until
from starlette.testclient import TestClient
from websockets.sync.client import connect

from phrasebreak import Phraser
from phrasebreak.api import Settings, create_app
from phrasebreak.api.queue import work_of

SENTENCE = "When you get there, buy a ticket and wait. "
SLOW = {"text": "a " * 25_000, "k": 100}


@pytest.fixture(scope="module")
def shared():
    limits = {"max_queue_chars": 100_000, "max_tagged_words": 5}
    with running_server(models="neural,ostendorf-veilleux", **limits) as server:
        yield server


def sent(server, path, *bodies):
    """A connection for each body. The server is held still, so that they arrive together."""
    connections = [socket.create_connection(("127.0.0.1", server.port), 60) for _ in bodies]
    httpx.get(f"{server.url}/health", trust_env=False)  # By now it has accepted the others.
    worker = psutil.Process(server.process.pid)
    worker.suspend()
    wait_until(lambda: worker.status() == psutil.STATUS_STOPPED)
    for connection, body in zip(connections, map(json.dumps, bodies), strict=True):
        head = f"POST {path} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n"
        connection.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
    worker.resume()
    return connections


def answer_on(connection):
    with connection, connection.makefile("rb") as stream:
        return json.loads(stream.read().partition(b"\r\n\r\n")[2])


def test_small_requests_pass_a_large_one_whose_work_refuses_another(shared):
    with ThreadPoolExecutor() as pool:
        large = pool.submit(shared.client.post, "/nbest", json=SLOW)
        wait_until(lambda: shared.metric("phrasebreak_queue_chars") == 50_000)
        slower = {"text": SENTENCE * 150, "model": "ostendorf-veilleux"}
        refused = shared.client.post("/predict", json=slower)
        assert shared.client.post("/predict", content=SENTENCE * 150).is_success
        assert shared.client.post("/predict", content=SENTENCE).is_success
        assert not large.done()
    assert (refused.status_code, large.result().status_code) == (503, 200)
    assert "max_queue_chars" in refused.json()["detail"]


def test_a_request_costs_by_its_size_its_model_and_its_tags(phraser):
    slower = Phraser.load("ostendorf-veilleux").predictor
    assert [work_of(chars, phraser.predictor) for chars in (1000, 2000)] == [0, 2000]
    assert work_of(2000, slower) == 20_000
    assert work_of(2000, phraser.predictor, tags=True) == 12_000


def test_work_is_dropped_when_its_client_goes(shared):
    (connection,) = sent(shared, "/nbest", SLOW)
    wait_until(lambda: shared.metric("phrasebreak_queue_chars") > 0)
    connection.close()
    wait_until(lambda: shared.metric("phrasebreak_queue_chars") == 0)
    assert shared.metric('phrasebreak_requests_total{route="/nbest",status="499"}') == 1


@pytest.mark.parametrize("max_bytes", [500, 5])
def test_requests_in_one_batch_keep_their_own_options_and_errors(shared, max_bytes):
    options = [{}, {"seed": 1}, {"seed": 2}, {"break_bias": 20}, {"sentence_pause_ms": 9}]
    options.append({"render": "ssml", "max_chunk_bytes": max_bytes})
    bodies = [{"text": SENTENCE * (1 + at % 2), **own} for at, own in enumerate(options)]
    alone = [shared.client.post("/predict", json=body).json() for body in bodies]
    batches = shared.metric("phrasebreak_batch_size_count")
    connections = sent(shared, "/predict", *bodies)
    assert list(map(answer_on, connections)) == rounded(alone)
    assert ("detail" in alone[-1]) == (max_bytes == 5)
    assert shared.metric("phrasebreak_batch_size_count") - batches < len(bodies)
    assert shared.metric("phrasebreak_wait_seconds_count") >= 2 * len(bodies)


def test_the_refusal_for_tags_names_its_own_setting(shared):
    refused = shared.client.post("/predict?tags=true", content=SENTENCE)
    assert (refused.status_code, "max_tagged_words" in refused.json()["detail"]) == (413, True)


def test_skip_is_a_list_or_has_commas_in_a_query(shared):
    text = "*waves* Hello.[1]"
    in_query = shared.client.post("/predict?skip=actions,citations", content=text).json()
    in_body = shared.client.post("/predict", json={"text": text, "skip": ["citations", "actions"]})
    assert in_query == in_body.json()
    assert in_query["skipped"][0] == {"kind": "actions", "start": 0, "end": 7}
    assert in_query["marked"] == "Hello. ||"


def test_the_websocket_takes_options_flush_and_reset(shared):
    query = "input_format=markdown&render=ssml-fragment&skip=actions&sentence_pause_ms=70"
    with connect(shared.stream_url(query), proxy=None) as stream:
        stream.send('{"text": "*nods* Let me **check**.", "flush": true}')
        chunk = json.loads(stream.recv())
        stream.send('{"text": "As I was"}')
        stream.send('{"reset": true, "text": "Yes?", "end": true}')
        rest = [json.loads(message)["text"] for message in stream]
    assert (chunk["rendered"].strip(), chunk["pause_ms"], rest) == ("Let me check.", 70, ["Yes?"])


def test_scripts_have_their_media_type_whatever_the_system_says():
    mimetypes.add_type("text/plain", ".js")
    with TestClient(create_app(Settings(models=["neural"]))) as client:
        media_type = client.get("/playground/main.js").headers["content-type"]
    assert media_type.startswith("text/javascript")
