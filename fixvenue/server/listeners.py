"""Opens the listening sockets, and says plainly when that cannot be done."""

import contextlib
import errno
import resource
import socket
import ssl

from fixvenue.errors import UserError
from fixvenue.settings.model import Tls

_BACKLOG = 2048
_SPARE_DESCRIPTORS = 256


def listen(host: str, port: int, flag: str) -> socket.socket:
    try:
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM), key=lambda a: a[0])
        return socket.create_server(address, family=family, backlog=_BACKLOG)
    except (socket.gaierror, UnicodeError):
        raise UserError(f"--host: {host!r} is not an address of this machine") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UserError(
                f"port {port} is already in use; choose another with {flag}, or 0 for any free one"
            ) from None
        raise UserError(f"cannot listen on {host}:{port} ({flag}): {error.strerror}") from None


def tls_context(tls: Tls | None) -> ssl.SSLContext | None:
    if tls is None:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(tls.certificate, tls.key, password="")  # with none, OpenSSL would prompt for one
        if tls.client_ca is not None:
            context.load_verify_locations(tls.client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
    except OSError as error:
        files = ", ".join(filter(None, (tls.certificate, tls.key, tls.client_ca)))
        raise UserError(f"tls: cannot load {files} as unencrypted PEM: {error.strerror}") from None
    return context


def allow_connections(count: int) -> None:
    """Raise the limit on open files, which is often 256 or 1024, as far as the system lets us."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = count + _SPARE_DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, count + _SPARE_DESCRIPTORS)
    if soft != resource.RLIM_INFINITY and wanted > soft:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
