# Any image with Python 3.11 to 3.14, its venv module, and a shell.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements/speech.txt ./
RUN python3 -m venv /opt/phrasebreak && /opt/phrasebreak/bin/pip install --requirement speech.txt
COPY pyproject.toml README.md LICENSE ./
COPY app app
COPY models models
RUN /opt/phrasebreak/bin/pip install --no-deps .

FROM ${BASE_IMAGE}
COPY --from=build /opt/phrasebreak /opt/phrasebreak
# Only the metrics of several workers are ever written, and /dev/shm is writable under a read-only root.
ENV PATH=/opt/phrasebreak/bin:$PATH PHRASEBREAK_HOST=0.0.0.0 PHRASEBREAK_PORT=8000 TMPDIR=/dev/shm
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=3s --start-period=20s CMD ["python3", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PHRASEBREAK_PORT'])); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["phrasebreak"]
CMD ["serve"]
