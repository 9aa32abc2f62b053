from importlib.util import find_spec

import pytest

BDD_BACKENDS = ["cudd", "python"] if find_spec("dd.cudd") else ["python"]
BACKENDS = [*BDD_BACKENDS, "explicit"]


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(params=BDD_BACKENDS)
def bdd_backend(request):
    return request.param
