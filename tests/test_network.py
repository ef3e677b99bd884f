import os
import shutil
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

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


def test_a_host_that_the_system_excepts_is_reached_directly(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    monkeypatch.setattr("urllib.request.proxy_bypass_registry", "intranet".__eq__, raising=False)
    routes = [network._proxy_for("http", host, {"http": "p:1"}) for host in ("intranet", "other")]
    assert routes == [None, "http://p:1"]


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_unknown_certificate_is_refused_until_its_file_is_named(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*command.split(), "-keyout", key, "-out", certificate], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"https://127.0.0.1:{server.server_port}/"
        with network.client() as client, pytest.raises(IldbError, match="in SSL_CERT_FILE"):
            client.get(address)
        os.environ["SSL_CERT_FILE"] = str(certificate)
        with network.client() as client:
            assert client.get(address).status_code == 501
        server.shutdown()
