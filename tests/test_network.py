import os

import pytest

from ildb import network
from ildb.errors import IldbError


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch):
    kept = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", kept)


def test_the_systems_proxy_is_used_although_hidden_from_libraries(monkeypatch, webhook):
    # As on Windows and macOS, where any proxy variable hides the system's own setting.
    system = {"http": webhook[0].removesuffix("/hook")}
    monkeypatch.setattr(
        "urllib.request.getproxies", lambda: {} if "no_proxy" in os.environ else system
    )
    network.hide_proxies()
    with network.client() as client:
        client.post("http://ildb.invalid/", json={"through": "the proxy"})
    assert webhook[1].get(timeout=5) == {"through": "the proxy"}


def test_an_unusable_proxy_is_named_and_spares_loopback(webhook):
    os.environ["ALL_PROXY"] = "gopher://127.0.0.1:1"
    with network.client() as client:
        assert client.post(webhook[0], json={}).status_code == 204
        with pytest.raises(IldbError, match="proxy cannot be used"):
            client.get("http://ildb.invalid/")
