"""Ordinary clients, and slow ones, against a real server."""

import json
import socket
import subprocess
import time

import pytest
from servers import running_server, wait_until
from starlette.testclient import TestClient
from websockets.sync.client import connect

from phrasebreak.api import Settings, create_app

TEXT = "When the storm passed we went out."
LARGE = json.dumps({"text": "a " * 20_000, "k": 100})
OFFER = "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"


@pytest.fixture(scope="module")
def impatient():
    with running_server(models="neural", body_timeout_s=1) as server:
        yield server


def opened(server, sent=""):
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65_536)
    connection.settimeout(60)
    connection.connect(("127.0.0.1", server.port))
    connection.sendall(sent.encode())
    return connection


def post(path, body, headers=""):
    head = f"POST {path} HTTP/1.1\r\nHost: a\r\n{headers}"
    return f"{head}Content-Length: {len(body)}\r\n\r\n{body}"


def read_to_end(connection, pause_s=0.0):
    received = b""
    with connection:
        try:
            while piece := connection.recv(65_536):
                received += piece
                time.sleep(pause_s if len(received) < 1_500_000 else 0)
        except ConnectionResetError:
            pass
    return received


@pytest.mark.parametrize("route", ["predict", "nbest", "score"])
@pytest.mark.parametrize("headers", [[], ["-H", "Transfer-Encoding: chunked"]])
def test_curl_offers_http2(server, route, headers):
    command = ["curl", "-sS", "--noproxy", "*", "--http2", *headers, "-d", TEXT]
    answer = subprocess.check_output([*command, f"{server.url}/{route}"], timeout=60)
    assert json.loads(answer) == server.client.post(f"/{route}", content=TEXT).json()


def test_an_offer_with_a_late_body_and_another_request_behind_it(server):
    first = post("/predict", TEXT, OFFER)
    connection = opened(server, first[:-9])
    time.sleep(0.1)
    connection.sendall((first[-9:] + post("/predict", "Go.", "Connection: close\r\n")).encode())
    answers = read_to_end(connection)
    assert (answers.count(b"200 OK"), b'"out."' in answers, b'"Go."' in answers) == (2, True, True)


def test_a_body_that_is_shorter_than_declared_is_refused():
    with TestClient(create_app(Settings(models=["neural"]))) as client:
        answer = client.post("/predict", content="Go.", headers={"content-length": "9"})
    assert (answer.status_code, answer.json()["code"]) == (400, "incomplete_body")


@pytest.mark.parametrize("sent", ["", "POST /predict HTTP/1.1\r\nHost: a\r\nX-"])
def test_a_connection_without_a_whole_head_is_closed(impatient, sent):
    assert read_to_end(opened(impatient, sent)) == b""


def test_so_is_one_whose_second_head_stalls_but_not_an_idle_one_or_a_stream(impatient):
    idle = opened(impatient, post("/predict", TEXT))
    stalling = opened(impatient, post("/predict", TEXT))
    with connect(impatient.stream_url(), proxy=None) as stream:
        stalling.recv(65_536)
        stalling.sendall(b"POST /pre")
        read_to_end(stalling)
        stream.send('{"text": "Go.", "end": true}')
        assert json.loads(stream.recv())["text"] == "Go."
    idle.sendall(post("/predict", "Go.", "Connection: close\r\n").encode())
    assert read_to_end(idle).count(b"200 OK") == 2


def test_a_client_that_reads_nothing_is_dropped_but_not_a_slow_one(impatient):
    request = post("/nbest", LARGE, "Connection: close\r\n")
    whole = read_to_end(opened(impatient, request), pause_s=0.1)
    assert whole.endswith(b"]}")
    deaf = opened(impatient, request)
    deaf.recv(1)
    time.sleep(3)
    assert len(read_to_end(deaf)) < len(whole) / 2


def test_shutdown_does_not_wait_for_a_client_that_reads_nothing():
    with (
        running_server(models="neural", shutdown_timeout_s=1, body_timeout_s=600) as server,
        opened(server, post("/nbest", LARGE)) as deaf,
    ):
        deaf.recv(1)
        server.process.terminate()
        wait_until(lambda: server.process.poll() is not None, 60)


@pytest.mark.parametrize(
    ("path", "body", "code", "field"),
    [
        ("/predict", {"te xt": "a"}, "unknown_field", "te xt"),
        ("/predict/batch", {}, "missing_field", "texts"),
        (
            "/predict?sentence_pause_ms=99999999999",
            {"text": "a"},
            "invalid_value",
            "sentence_pause_ms",
        ),
        ("/predict", {"text": "a", "model": "none"}, "invalid_value", "model"),
        ("/predict", {"text": "<a>", "input_format": "ssml"}, "malformed_markup", "text"),
        (
            "/predict/batch",
            {"texts": ["", "<"], "input_format": "ssml"},
            "malformed_markup",
            "texts[1]",
        ),
        ("/predict/batch", {"texts": ["a" * 100_001]}, "too_large", "texts"),
        ("/score", {"text": "a", "breaks": []}, "wrong_count", "breaks"),
        ("/nowhere", {}, "not_found", None),
    ],
)
def test_a_problem_has_a_code_and_names_its_field(client, path, body, code, field):
    problem = client.post(path, json=body).json()
    assert (problem["code"], problem.get("field")) == (code, field)


@pytest.mark.parametrize(
    ("query", "allowed"),
    [("sentence_pause_ms=99999999999", "0 to 60000"), ("break_bias=1e308", "-1000 to 1000")],
)
def test_a_query_value_out_of_range_is_told_the_range(client, query, allowed):
    assert allowed in client.post(f"/predict?{query}", content="a").json()["detail"]


def test_a_streams_problem_has_them_too(server):
    with connect(server.stream_url(), proxy=None) as stream:
        stream.send('{"txt": "a"}')
        problem = json.loads(stream.recv())
    assert (problem["code"], problem["field"]) == ("unknown_field", "txt")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        "Привет",
        "Привет, мир.",
        "Καλημέρα κόσμε",
        "नमस्ते दुनिया",
        "こんにちは世界",
        "你好，世界。",
        "안녕 하세요",
    ],
)
def test_utf_16_needs_no_mark_in_other_scripts(client, text, encoding):
    marked = client.post("/predict", content=text.encode(encoding)).json()["marked"]
    assert marked == client.post("/predict", content=text).json()["marked"]
