"""What a trusted proxy says of a request: who sent it, to which host, and whether by TLS."""

from collections.abc import Sequence
from ipaddress import ip_address, ip_network

from tornado.httputil import HTTPServerRequest, split_host_and_port
from tornado.netutil import is_valid_ip


def peer_of(request: HTTPServerRequest) -> str:
    """The other end of the connection, whatever the headers say."""
    return request.connection.context.address[0]  # type: ignore[union-attr]


def is_among(address: str, networks: Sequence[str]) -> bool:
    try:
        parsed = ip_address(address)
    except ValueError:
        return False
    parsed = getattr(parsed, "ipv4_mapped", None) or parsed
    return any(parsed in ip_network(each, strict=False) for each in networks)


def believe_proxy(request: HTTPServerRequest, proxies: Sequence[str]) -> None:
    """Rewrites the request as the browser made it, if it came from one of `proxies`."""
    if not is_among(peer_of(request), proxies):
        return

    def forwarded(name: str) -> list[str]:
        """The nearest proxy's entry first: the far end of the list is the browser's to invent."""
        entries = request.headers.get(f"X-Forwarded-{name}", "").split(",")
        return [each.strip() for each in reversed(entries)]

    for sender in forwarded("For"):
        if not is_valid_ip(sender):
            break
        request.remote_ip = sender
        if not is_among(sender, proxies):
            break
    if (protocol := forwarded("Proto")[0]) in ("http", "https"):
        request.protocol = protocol
    if host := forwarded("Host")[0]:
        request.host = request.headers["Host"] = host
        request.host_name = split_host_and_port(host.lower())[0]
