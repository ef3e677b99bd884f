"""HTTP to the outside, through the system's proxies and certificate store."""

import json
import os
import ssl
import sys
import urllib.request
from typing import TYPE_CHECKING, Any

from ildb.errors import IldbError

if TYPE_CHECKING:
    import httpx

# In the environment, so that a scheduled run, which is another process, has them too.
_SAVED_PROXIES = "ILDB_SAVED_PROXIES"
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def hide_proxies() -> None:
    """From every library, such as Prefect on its way to a loopback server; not from `client`."""
    os.environ.setdefault(_SAVED_PROXIES, json.dumps(urllib.request.getproxies()))
    os.environ.update(no_proxy="*", NO_PROXY="*")


def client(**options: Any) -> "httpx.Client":
    import httpx
    import truststore

    saved = os.environ.get(_SAVED_PROXIES)
    proxies: dict[str, str] = json.loads(saved) if saved else urllib.request.getproxies()
    trusted = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if bundle := os.environ.get("SSL_CERT_FILE"):
        try:
            trusted.load_verify_locations(bundle)
        except OSError as error:
            raise IldbError(f"SSL_CERT_FILE, {bundle}, cannot be used: {error}") from None

    class ByAddress(httpx.BaseTransport):
        """A proxy is set up only when a request needs it, so an unusable one harms no other."""

        def __init__(self) -> None:
            self._routes: dict[str | None, httpx.HTTPTransport] = {}

        def handle_request(self, request: httpx.Request) -> httpx.Response:
            proxy = _proxy_for(request.url.scheme, request.url.host, proxies)
            if proxy not in self._routes:
                try:
                    self._routes[proxy] = httpx.HTTPTransport(trusted, proxy=proxy)
                except (ImportError, ValueError) as error:
                    raise IldbError(f"the system's proxy cannot be used: {error}") from None
            try:
                return self._routes[proxy].handle_request(request)
            except httpx.ConnectError as error:
                if not _is_distrust(error):
                    raise
                raise IldbError(
                    f"the certificate of {request.url.host} is not trusted ({error}). If your "
                    "network inspects TLS, name its certificate's file in SSL_CERT_FILE"
                ) from None

        def close(self) -> None:
            for route in self._routes.values():
                route.close()

    return httpx.Client(transport=ByAddress(), trust_env=False, **options)


def _is_distrust(error: BaseException | None) -> bool:
    """Which, unlike other failures to connect, a second try cannot cure."""
    if error is None or isinstance(error, ssl.SSLCertVerificationError):
        return error is not None
    return _is_distrust(error.__cause__ or error.__context__)


def _proxy_for(scheme: str, host: str, proxies: dict[str, str]) -> str | None:
    if host in _LOOPBACK or urllib.request.proxy_bypass_environment(host, proxies):  # type: ignore[attr-defined]
        return None
    if _is_excepted_by_the_system(host):
        return None
    proxy = proxies.get(scheme) or proxies.get("all")
    return proxy and (proxy if "://" in proxy else f"http://{proxy}")


def _is_excepted_by_the_system(host: str) -> bool:
    """Windows and macOS list the hosts, such as an intranet's, that are reached directly."""
    name = {"win32": "proxy_bypass_registry", "darwin": "proxy_bypass_macosx_sysconf"}
    return sys.platform in name and bool(getattr(urllib.request, name[sys.platform])(host))
