"""A real `phrasebreak serve` process on loopback."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log_file: Path
    client: httpx.Client

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return [json.loads(line) for line in self.log_file.read_text().splitlines()]

    def stream_url(self, query=""):
        return f"ws://127.0.0.1:{self.port}/stream?{query}"

    def metric(self, sample):
        lines = self.client.get("/metrics").text.splitlines()
        own = [line for line in lines if re.match(rf"{re.escape(sample)}(?!\w)", line)]
        return sum(float(line.split()[-1]) for line in own)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)


def environment(**settings):
    clean = {
        name: value for name, value in os.environ.items() if not name.startswith("PHRASEBREAK_")
    }
    return clean | {f"PHRASEBREAK_{name.upper()}": str(value) for name, value in settings.items()}


@contextmanager
def running_server(*, prefix=(), **settings):
    port = free_port()
    command = [*prefix, sys.executable, "-m", "phrasebreak", "serve", "--port", str(port)]
    client = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False)
    with client, tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(command, env=environment(**settings), stderr=log)
        server = Server(process, port, Path(log.name), client)

        def ready():
            assert process.poll() is None, server.log_file.read_text()
            started = server.log_file.read_text().count('"event":"ready"') >= settings.get(
                "workers", 1
            )
            try:
                return (started or "log_level" in settings) and client.get("/ready").is_success
            except httpx.TransportError:
                return False

        try:
            wait_until(ready)
            yield server
        finally:
            process.terminate()
            process.wait(60)


@contextmanager
def behind_nginx(server, prefix, *, strips):
    """Yields the server's address under the proxy's prefix."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        Path(folder, "nginx.conf").write_text(
            f"""daemon off; master_process off; pid nginx.pid; events {{}}
            http {{ access_log off; {"".join(f"{kind}_temp_path {folder};" for kind in kinds)}
              server {{ listen 127.0.0.1:{port}; location {prefix} {{
                proxy_pass {server.url}{"/" * strips}; proxy_http_version 1.1;
                proxy_set_header Upgrade $http_upgrade;
                proxy_set_header Connection $http_connection;
            }} }} }}"""
        )
        nginx = shutil.which("nginx") or "/usr/sbin/nginx"
        with subprocess.Popen([nginx, "-e", "stderr", "-p", folder, "-c", "nginx.conf"]) as proxy:
            try:
                wait_until(Path(folder, "nginx.pid").exists)
                yield f"http://127.0.0.1:{port}{prefix}"
            finally:
                proxy.terminate()
