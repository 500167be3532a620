import json
from itertools import product
from math import exp

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from samples import SAVED_AS, messy_text
from schemathesis import checks

from phrasebreak.predictors import KINDS

TEXT = "When Zoë came home,\nwe ate. Then we slept."
JSON = {"Content-Type": "application/json"}
CURL = {"Content-Type": "application/x-www-form-urlencoded"}


def test_predict_has_the_contracts_shape(client, phraser):
    answer = client.post(
        "/predict", json={"text": TEXT, "tags": True, "render": "ssml", "max_chunk_chars": 30}
    ).json()
    assert answer == phraser.predict(TEXT, tags=True, render="ssml", max_chunk_chars=30).to_dict()
    always = {"model", "log_prob", "marked", "sentences", "skipped"}
    assert set(answer) == always | {"rendered", "chunks"}
    last = {
        "text": "ate.",
        "start": 23,
        "end": 27,
        "break": "sentence",
        "pause_ms": 500,
        "tag": "VBD",
    }
    expected = last | {"probs": {"none": 0, "minor": 0, "major": 1}}
    assert answer["sentences"][0]["words"][-1] == expected
    expected = sum(sentence["log_prob"] for sentence in answer["sentences"])
    assert answer["log_prob"] == pytest.approx(expected)
    assert client.post("/predict", json={"text": " … "}).json()["sentences"] == []


@pytest.mark.parametrize(
    "request_",
    [
        {"method": "POST", "content": TEXT, "headers": CURL},
        {
            "method": "POST",
            "content": TEXT.encode("cp850"),
            "headers": {"Content-Type": "text/plain; charset=cp850"},
        },
        {"method": "POST", "content": json.dumps({"text": TEXT}), "headers": CURL},
        {"method": "POST", "content": json.dumps({"text": TEXT})},
        {"method": "POST", "data": {"text": TEXT}},
        {"method": "GET", "params": {"text": TEXT}},
    ],
)
def test_every_way_that_curl_sends_text(client, phraser, request_):
    params = request_.get("params", {}) | {"break_bias": "4.5"}
    answer = client.request(url="/predict", **request_ | {"params": params})
    assert answer.json() == phraser.predict(TEXT, break_bias=4.5).to_dict()


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("body", [TEXT, json.dumps({"text": TEXT}, indent=1, ensure_ascii=False)])
def test_bodies_read_alike_however_they_were_saved(client, phraser, body, saved):
    answer = client.post(
        "/predict", content=SAVED_AS[saved](body), headers=CURL | {"Accept": "text/plain"}
    )
    assert answer.text == phraser.predict(TEXT).marked
    assert answer.headers["content-type"] == "text/plain; charset=utf-8"


def test_the_scores_of_all_243_parses_sum_to_one_and_agree_with_nbest(client):
    request = {"text": "Ferries in winter leave at dawn.", "model": "ostendorf-veilleux"}
    parses = [(*inner, "sentence") for inner in product(["none", "minor", "major"], repeat=5)]
    probs = {
        parse: exp(client.post("/score", json=request | {"breaks": parse}).json()["log_prob"])
        for parse in parses
    }
    assert sum(probs.values()) == pytest.approx(1)
    ranked = client.post("/nbest", json=request | {"k": 100}).json()["parses"]
    found = [probs[tuple(parse["breaks"])] for parse in ranked]
    assert found == pytest.approx(sorted(probs.values())[:-101:-1])


@pytest.mark.parametrize("model", KINDS)
def test_every_documented_example_works_with_every_model(client, model):
    paths = client.get("/openapi.json").json()["paths"]
    bodies = {
        path: item["post"]["requestBody"]["content"]
        for path, item in paths.items()
        if "post" in item and not path.startswith("/v1/")
    }
    assert set(bodies) == {"/predict", "/predict/batch", "/nbest", "/score", "/rescore"}
    for path, content in bodies.items():
        for media_type, described in content.items():
            example = described["example"]
            body = example if media_type == "text/plain" else json.dumps(example)
            answer = client.post(
                path, params={"model": model}, content=body, headers={"Content-Type": media_type}
            )
            assert answer.json().get("results", [answer.json()])[0]["model"] == model


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        (
            "/predict",
            '{"txet": "a"}',
            422,
            "txet: unknown field. Use model, text, words",
        ),
        ("/predict", "{}", 422, "text, words: give exactly one"),
        ("/predict", '{"text": 5}', 422, "text: Input should be a valid string"),
        ("/predict", '{"text": "a",', 400, "not valid JSON"),
        ("/predict", "[]", 422, "must be a JSON object"),
        ("/predict", b'{"text": "\x81\x00"}', 400, "body: cannot decode byte"),
        ("/predict", '{"text": "a \\ud800"}', 422, "surrogate"),
        ("/predict", '{"\\ud800": 1}', 422, "surrogate"),
        (
            "/predict",
            '{"text": "a", "break_bias": NaN}',
            422,
            "break_bias: must be a number, from -1000 to 1000",
        ),
        (
            "/predict",
            '{"text": "a", "model": "../models/neural"}',
            422,
            "is not loaded. Use one of neural",
        ),
        ("/predict?seed=1", '{"text": "a", "seed": 2}', 422, "seed: is in both"),
        ("/predict?seed=soon", '{"text": "a"}', 422, "seed: Input should be a valid integer"),
        ("/predict", '{"text":' + "[" * 40 + "]" * 40 + "}", 422, "max_nesting"),
        ("/predict", "[" * 100_000, 422, "max_nesting"),
        ("/predict", json.dumps({"text": "a" * 100_001}), 413, "max_chars"),
        (
            "/predict",
            json.dumps({"text": "a " * 20_000, "model": "wang-hirschberg"}),
            413,
            "max_words",
        ),
        ("/predict", json.dumps({"text": "a " * 20_000, "tags": True}), 413, "max_tagged_words"),
        ("/predict", " " * (2**20 + 1), 413, "max_body_bytes"),
        ("/predict/batch", json.dumps({"texts": [""] * 257}), 413, "max_batch"),
        (
            "/predict/batch",
            '{"texts": ["", "<a"], "input_format": "ssml"}',
            422,
            "texts[1]: the SSML",
        ),
        ("/nbest", '{"text": "a", "k": 101}', 422, "max_k"),
        (
            "/nbest",
            '{"text": "a b", "pauses_ms": [1]}',
            422,
            "pauses_ms: has 1 items, but there are 2 words",
        ),
        ("/score", '{"text": "a b", "breaks": ["none"]}', 422, "breaks: has 1 items"),
        ("/score", '{"text": "a", "marked": "a"}', 422, "give marked alone"),
        ("/rescore", json.dumps({"hypotheses": [{"words": []}] * 101}), 413, "max_hypotheses"),
        (
            "/rescore",
            '{"hypotheses": [{"words": [], "scor": 1}]}',
            422,
            "hypotheses[0].scor: unknown field",
        ),
        (
            "/rescore",
            '{"hypotheses": [{"words": [{"text": "a", "start_s": NaN, "end_s": 1}]}]}',
            422,
            "[0].words[0]",
        ),
        ("/nowhere", "{}", 404, "No such route"),
        ("/health", "{}", 405, "does not take POST"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_request_gets_a_problem_that_names_its_cause(client, path, body, status, cause):
    answer = client.post(path, content=body, headers=JSON)
    assert answer.status_code == status
    assert answer.headers["content-type"] == "application/problem+json"
    assert answer.json()["status"] == status
    assert cause in answer.json()["detail"]


def test_a_chunked_body_is_limited_too(client):
    answer = client.post("/predict", content=(b" " * 2**16 for _ in range(17)))
    assert (answer.status_code, "max_body_bytes" in answer.text) == (413, True)


def test_a_misplaced_sentence_end_is_ruled_out_with_a_reason(client):
    answer = client.post("/score", json={"text": "Go. Now.", "breaks": ["none", "sentence"]}).json()
    assert (answer["log_prob"], answer["perplexity"]) == (None, None)
    assert answer["reason"].startswith("Word 0 ('Go.') ends a sentence")


def test_models_and_info_describe_the_service(client):
    listing, info = client.get("/models").json(), client.get("/info").json()
    assert listing["default"] == "neural"
    assert [model["name"] for model in listing["models"]] == list(KINDS)
    assert all(model["card"] and model["training_data"] for model in listing["models"])
    limits = {
        "max_body_bytes": 2**20,
        "max_chars": 100_000,
        "max_batch": 256,
        "max_k": 100,
        "max_hypotheses": 100,
    }
    assert info["limits"].items() >= limits.items()


@given(
    text=messy_text,
    path=st.sampled_from(["/predict", "/nbest", "/score"]),
    model=st.sampled_from(list(KINDS)),
    input_format=st.sampled_from(["plain", "markdown", "ssml"]),
    field=st.sampled_from(["text", "words", "marked"]),
)
@settings(max_examples=300)
def test_no_text_causes_a_server_error(client, text, path, model, input_format, field):
    source = f"<speak>{text}</speak>" if input_format == "ssml" else text
    body = {"text": source, "input_format": input_format} if field == "text" else {field: text}
    body |= {"words": text.split(" ")} if field == "words" else {}
    assert client.post(path, json=body | {"model": model}).status_code in (200, 422)


@given(
    body=st.binary(min_size=1, max_size=40),
    charset=st.sampled_from(["", "utf-16", "utf-7", "hex", "idna", "nope"]),
)
def test_no_bytes_cause_a_server_error(client, body, charset):
    headers = {"Content-Type": f"text/plain; charset={charset}"}
    assert client.post("/predict", content=body, headers=headers).status_code in (200, 400)


def test_answers_conform_to_the_openapi_document(server):
    names = (
        "not_a_server_error",
        "status_code_conformance",
        "content_type_conformance",
        "response_schema_conformance",
    )
    document = schemathesis.openapi.from_url(f"{server.url}/openapi.json")
    operations = [found.ok() for found in document.get_all_operations()]
    with_input = [operation for operation in operations if operation.body or operation.query]
    strategies = [operation.as_strategy() for operation in operations]
    strategies += [
        each.as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)
        for each in with_input
    ]

    @given(case=st.one_of(strategies))
    @settings(max_examples=400, suppress_health_check=list(HealthCheck))
    def conforms(case):
        case.call_and_validate(checks=[getattr(checks, name) for name in names])

    conforms()
