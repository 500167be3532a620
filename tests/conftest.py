from functools import cache

import pytest
from hypothesis import settings
from servers import running_server

from phrasebreak import Phraser
from phrasebreak.predictors import KINDS

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

_load = cache(Phraser.load)


@pytest.fixture(scope="session")
def phraser():
    return _load()


@pytest.fixture(scope="session", params=list(KINDS))
def each_phraser(request):
    return _load(request.param)


@pytest.fixture(scope="session")
def server():
    with running_server() as running:
        yield running


@pytest.fixture(scope="session")
def client(server):
    return server.client
