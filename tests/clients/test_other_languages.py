"""Clients in TypeScript and Java, and the service behind nginx: `make test-clients`."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urljoin

import httpx
import pytest
from servers import behind_nginx, running_server
from websockets.sync.client import connect

HERE = Path(__file__).parent


def run(*command, folder=HERE):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_generated_typescript_client_compiles_and_works(server, tmp_path):
    for name in ("package.json", "call.ts"):
        shutil.copy(HERE / name, tmp_path)
    (tmp_path / "openapi.json").write_bytes(server.client.get("/openapi.json").content)
    run("npm", "install", "--no-audit", "--no-fund", "--ignore-scripts", folder=tmp_path)
    run("npx", "openapi-typescript", "openapi.json", "-o", "schema.d.ts", folder=tmp_path)
    flags = ["--strict", "--skipLibCheck", "--target", "es2022", "--module", "nodenext"]
    run("npx", "tsc", *flags, "call.ts", folder=tmp_path)
    printed = json.loads(run("node", "call.js", server.url, folder=tmp_path))
    assert printed == ["Hello. ||", "Go.", 2, 0, "go ||", "invalid_value", "pause_scale"]


def test_javas_client_with_its_defaults(server):
    assert run("java", "Call.java", server.url) == "We went out. ||"


@pytest.mark.parametrize("strips", [True, False])
def test_everything_works_under_a_proxys_prefix(strips):
    with (
        running_server(models="neural", root_path="tts/") as server,
        behind_nginx(server, "/tts/", strips=strips) as url,
        httpx.Client(trust_env=False) as client,
    ):
        for page in (url, f"{url}docs"):
            links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", client.get(page).text)
            own = [urljoin(page, link) for link in links if not link.startswith("data:")]
            assert len(own) >= 3
            assert [client.get(link).status_code for link in own] == [200] * len(own)
        assert client.get(f"{url}openapi.json").json()["servers"] == [{"url": "/tts"}]
        assert client.post(f"{url}predict", content="Go.").json()["marked"] == "Go. ||"
        with connect(f"ws{url[4:]}stream", proxy=None) as stream:
            stream.send('{"text": "Go.", "end": true}')
            assert json.loads(stream.recv())["text"] == "Go."
