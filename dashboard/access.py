"""Who may come in: the names that the server answers to, and the password."""

from __future__ import annotations

import hashlib
import hmac
import ipaddress
import re
import socket
from dataclasses import dataclass, field

_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::[0-9]{1,5})?")


class AccessError(ValueError):
    """The server would be open to people who do not belong, or a name is not a name."""


@dataclass(frozen=True)
class Access:
    """The rules of one server. One that others can reach cannot be made without a password."""

    host: str = "127.0.0.1"
    """The address that it listens on."""
    public_hosts: tuple[str, ...] = ()
    """What else people call it, as NAME or NAME:PORT."""
    password: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for public in self.public_hosts:
            if not _name_in(public):
                raise AccessError(f"'{public}' is not a host name, such as desk.example.org")
        if not self.password and (self.public_hosts or not _is_loopback(self.host)):
            place = self.public_hosts[0] if self.public_hosts else self.host
            raise AccessError(
                f"other people could reach the server at {place}, so it needs a password: "
                "set INERTIA_DESK_PASSWORD or give --password-file"
            )

    def knows_host(self, header: str) -> bool:
        """Whether a Host header means this server, and not a name that was pointed at it."""
        if not (name := _name_in(header)):
            return False
        if _is_loopback(name) or name in map(_name_in, self.public_hosts):
            return True
        if _is_loopback(self.host):
            return False
        return bool(_address(name)) or name in {self.host.lower(), socket.gethostname().lower()}

    def knows_origin(self, header: str, host: str) -> bool:
        """Whether an Origin header is this server's own page. Another port is another site."""
        scheme, _, authority = header.lower().partition("://")
        usual_port = {"http": ":80", "https": ":443"}.get(scheme)
        own = {name.lower() for name in (host, *self.public_hosts)}
        return usual_port is not None and bool(own & {authority, authority + usual_port})

    def admits(self, password: str | None) -> bool:
        """Whether the password will do. The time taken tells nothing, not even its length."""
        return not self.password or hmac.compare_digest(
            _digest(password or ""), _digest(self.password)
        )


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogateescape")).digest()


def _name_in(authority: str) -> str | None:
    match = _AUTHORITY.fullmatch(authority.lower())
    return (match[1] or match[2]) if match else None


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
