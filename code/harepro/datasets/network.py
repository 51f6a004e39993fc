"""What a failed request means, and whether another attempt can help."""

import re
import socket
import ssl
from collections.abc import Iterator

import requests

from harepro.support.errors import HareproError

PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
NEEDS_LOGIN = "the proxy asks for a login (407): put it in HTTPS_PROXY, as in http://USER:PASSWORD@HOST:PORT"


class DownloadError(HareproError):
    pass


class ServerError(DownloadError):
    """A fault that every file of this server would meet."""


class PassingError(DownloadError):
    """A fault that another attempt may not meet."""

    def __init__(self, message: str, pause: float = 0.0) -> None:
        super().__init__(message)
        self.pause = pause


def check_status(response: requests.Response) -> None:
    answer = f"the server answered {response.status_code} {response.reason}"
    if response.status_code in PASSING_STATUSES:
        asked = response.headers.get("Retry-After", "")
        raise PassingError(answer, pause=min(int(asked), 30) if asked.isdecimal() else 0)
    if response.status_code != 200:
        raise DownloadError(NEEDS_LOGIN if response.status_code == 407 else answer)


def diagnose(error: OSError, server: str) -> DownloadError:
    causes = list(_causes(error))
    said = " ".join(map(str, causes))
    if tunnel := re.search(r"Tunnel connection failed: (\d+)", said):
        status = int(tunnel[1])
        if status in PASSING_STATUSES:
            return PassingError(f"the proxy answered {status}")
        return ServerError(NEEDS_LOGIN if status == 407 else f"the proxy refuses {server} ({status})")
    if re.search(r"CA certificate bundle|NO_CERTIFICATE_OR_CRL_FOUND|\[X509", said):
        return ServerError("the file of certificates cannot be read: check REQUESTS_CA_BUNDLE and CURL_CA_BUNDLE")
    if refusal := next((each for each in causes if isinstance(each, ssl.SSLCertVerificationError)), None):
        why = getattr(refusal, "verify_message", refusal)
        return ServerError(f"{server}'s certificate is not trusted ({why}): behind a proxy, set REQUESTS_CA_BUNDLE")
    if "WRONG_VERSION_NUMBER" in said:
        return ServerError(
            f"{server} or the proxy does not answer in TLS: a proxy's address usually starts with http://"
        )
    if any(
        type(each).__name__ in ("NewConnectionError", "NameResolutionError", "ConnectTimeoutError") for each in causes
    ):
        unknown = any(isinstance(each, socket.gaierror) for each in causes)
        how = "its name is not known" if unknown else "no answer" if "timed out" in said else "no connection"
        if isinstance(error, requests.exceptions.ProxyError):
            return ServerError(f"cannot reach the proxy ({how}): check HTTPS_PROXY")
        return ServerError(f"cannot reach {server} ({how}): is this machine offline, or behind a proxy?")
    broken = requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError
    if isinstance(error, (*broken, requests.exceptions.ContentDecodingError)):
        return PassingError("the transfer stalled or broke off")
    return DownloadError(str(error))


def _causes(error: BaseException, depth: int = 6) -> Iterator[BaseException]:
    """requests and urllib3 keep the cause in any of these places."""
    yield error
    for inner in (*error.args, getattr(error, "reason", None), error.__cause__) if depth else ():
        if isinstance(inner, BaseException):
            yield from _causes(inner, depth - 1)
