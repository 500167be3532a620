"""Keys, logs, overload, streams and workers, against real server processes."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest
from samples import rounded
from servers import running_server, wait_until
from websockets.exceptions import ConnectionClosedError, InvalidStatus
from websockets.sync.client import connect

KEY = "open-sesame"
BEARER = {"Authorization": f"Bearer {KEY}"}
LARGE = {"text": "a " * 49_000, "k": 100}
TEXT = "When you get there, buy a ticket for $7.25 and wait. The boat is slow."


@pytest.fixture(scope="module")
def guarded():
    limits = {
        "max_queue": 2,
        "max_streams": 1,
        "max_message_bytes": 200,
        "stream_idle_s": 1.5,
        "body_timeout_s": 1.5,
    }
    with running_server(
        models="neural", api_key=KEY, cors_origins="http://app.test", **limits
    ) as server:
        yield server


def open_stream(server, query="", **options):
    wait_until(lambda: server.metric("phrasebreak_streams") == 0)
    return connect(server.stream_url(query), proxy=None, **options)


def test_the_key_guards_work_and_nothing_else(guarded):
    for path in ("/predict", "/predict/batch", "/nbest", "/score", "/rescore"):
        answer = guarded.client.post(path, json={}, headers={"Authorization": "Bearer wrong"})
        assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")
    assert guarded.client.get("/predict?text=a").status_code == 401
    assert guarded.client.get("/predict?text=a", headers=BEARER).status_code == 200
    assert all(
        guarded.client.get(path).is_success
        for path in ("/health", "/ready", "/metrics", "/info", "/", "/docs")
    )
    with pytest.raises(InvalidStatus, match="401"), open_stream(guarded):
        pass
    with open_stream(guarded, subprotocols=["bearer", KEY]) as stream:
        stream.send('{"text": "Hello.", "end": true}')
        assert json.loads(stream.recv())["text"] == "Hello."


def test_logs_are_json_with_request_ids_and_hold_no_text_or_key(guarded):
    guarded.client.get("/secretpath?text=secretquery")
    guarded.client.post("/predict?secretfield=1", content="secretbody", headers=BEARER)
    with open_stream(guarded, "model=neural", additional_headers=BEARER) as stream:
        stream.send('{"text": "secretpiece", "end": true}')
        stream.recv()
    answer = guarded.client.get(
        "/predict?text=secretquery", headers=BEARER | {"X-Request-ID": "trace-7"}
    )
    assert answer.headers["x-request-id"] == "trace-7"
    wait_until(lambda: any(line.get("request_id") == "trace-7" for line in guarded.log))
    (line,) = [line for line in guarded.log if line.get("request_id") == "trace-7"]
    assert (line["route"], line["status"]) == ("/predict", 200)
    assert not any(secret in json.dumps(guarded.log) for secret in ("secret", KEY))


def test_cors_is_off_and_the_bind_is_local_unless_configured(server, guarded):
    origin = {"Origin": "http://app.test"}
    assert "access-control-allow-origin" not in server.client.get("/health", headers=origin).headers
    found = guarded.client.get("/health", headers=origin).headers["access-control-allow-origin"]
    assert found == "http://app.test"
    found = {each.laddr.ip for each in psutil.Process(server.process.pid).net_connections()}
    assert found == {"127.0.0.1"}


def test_a_full_queue_refuses_while_health_answers_and_then_recovers(guarded):
    with ThreadPoolExecutor() as pool:
        large = [
            pool.submit(guarded.client.post, "/nbest", json=LARGE, headers=BEARER) for _ in range(2)
        ]
        wait_until(lambda: guarded.metric("phrasebreak_queue") == 2)
        refused = guarded.client.get("/predict?text=a", headers=BEARER)
        assert guarded.client.get("/health").is_success
        assert not all(future.done() for future in large)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "1")
    assert [future.result().status_code for future in large] == [200, 200]
    assert guarded.client.get("/predict?text=a", headers=BEARER).is_success
    assert guarded.metric('phrasebreak_refusals_total{reason="overload"}') == 1


def test_a_body_that_never_arrives_times_out(guarded):
    with socket.create_connection(("127.0.0.1", guarded.port), timeout=60) as raw:
        raw.sendall(
            "POST /predict HTTP/1.1\r\nHost: a\r\nAuthorization: "
            f"Bearer {KEY}\r\nContent-Length: 9\r\n\r\n".encode()
        )
        assert raw.recv(100).startswith(b"HTTP/1.1 408")


def test_the_websocket_sends_the_chunks_of_the_python_iterator(server, phraser):
    with open_stream(server) as stream:
        for at in range(0, len(TEXT), 3):
            stream.send(json.dumps({"text": TEXT[at : at + 3]}))
        early = stream.recv()
        stream.send('{"end": true}')
        expected = [chunk.to_dict() for chunk in phraser.stream([TEXT])]
        assert list(map(json.loads, [early, *stream])) == expected


@pytest.mark.parametrize(
    ("message", "cause", "code"),
    [
        (json.dumps({"text": "a" * 300}), "max_message_bytes", 1009),
        ("not json", "not valid JSON", 1008),
        ('{"text": "\\ud800"}', "surrogate", 1008),
        (None, "stream_idle_s", 1008),
    ],
    ids=["large", "malformed", "surrogate", "idle"],
)
def test_a_stream_is_closed_with_its_cause(guarded, message, cause, code):
    with open_stream(guarded, additional_headers=BEARER) as stream:
        if message:
            stream.send(message)
        assert cause in json.loads(stream.recv())["detail"]
        with pytest.raises(ConnectionClosedError, match=str(code)):
            stream.recv()


def test_streams_are_limited_in_number(guarded):
    second = pytest.raises(InvalidStatus, match="503")
    with (
        open_stream(guarded, additional_headers=BEARER),
        second,
        connect(guarded.stream_url(), additional_headers=BEARER, proxy=None),
    ):
        pass


def test_concurrent_answers_equal_serial_ones(client):
    models = ["neural", "wang-hirschberg", "taylor-black"]
    bodies = [
        {"text": f"{TEXT} Word{n}.More", "model": models[n % 3], "seed": n} for n in range(24)
    ]

    def ask(body):
        return client.post("/predict", json=body).json()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, bodies)) == rounded(list(map(ask, bodies)))


def test_workers_share_metrics_are_replaced_and_finish_their_work_on_sigterm():
    with running_server(models="neural", workers=2) as server:

        def ready_workers():
            return [line["pid"] for line in server.log if line["event"] == "ready"]

        def ask(_):
            return httpx.post(
                f"{server.url}/predict", content="One two three.", trust_env=False
            ).status_code

        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(ask, range(40))) == {200}
            wait_until(lambda: server.metric('phrasebreak_requests_total{route="/predict"') == 40)
            server.client.headers["Connection"] = "close"
            server.client.get("/health")
            psutil.Process(ready_workers()[0]).kill()
            wait_until(lambda: len(ready_workers()) == 3)
            assert server.metric("phrasebreak_words_total") == 120

            in_flight = pool.submit(server.client.post, "/nbest", json=LARGE)
            wait_until(lambda: server.metric("phrasebreak_queue") == 1)
            server.process.terminate()
            assert len(in_flight.result().json()["parses"]) == 100
