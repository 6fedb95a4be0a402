"""A polite HTTP client: one request at a time, with time-outs, a few retries, and redirects followed with care."""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import TypeVar
from urllib.parse import urljoin, urlsplit

import requests

from reportgen.fetch import credentials
from reportgen.fetch.credentials import EARTHDATA_REMEDY, Credentials
from reportgen.fetch.remote import CORRECT_THE_ROUTE, DownloadError, NotFoundError, RemoteFile
from reportgen.version import VERSION

TIMEOUT_SECONDS = (20.0, 120.0)  # to connect, and then between two pieces of a reply
PAUSES_SECONDS = (1.0, 3.0, 9.0)  # before the second, third and last try
CHUNK_BYTES = 1 << 16
_LONGEST_WAIT_SECONDS = 300
_MOST_REDIRECTS = 10
_MOST_FAILURES_IN_A_ROW = 10  # some providers ban an address that goes on asking
_LARGEST_PAGE_BYTES = 200_000_000
_BUSY = (408, 429, 500, 502, 503, 504)
_AGAIN = "Run the same command again later"

_Result = TypeVar("_Result")


class TransientError(Exception):
    """A failure that another try may cure."""

    def __init__(self, cause: str, wait: float = 0.0) -> None:
        self.cause, self.wait = cause, wait


class Client:
    """Asks servers for pages and files. Every failure is a DownloadError that shows no secret."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._session = requests.Session()
        self._session.headers.update({"User-Agent": f"reportgen/{VERSION}", "Accept-Encoding": "identity"})
        self._credentials = Credentials(self._log_in)
        self._answered: set[str] = set()
        self._failures_in_a_row = Counter[str]()
        self._given_up: dict[str, DownloadError] = {}

    def close(self) -> None:
        self._session.close()

    def request(
        self,
        url: str,
        read: Callable[[requests.Response], _Result],
        *,
        method: str = "GET",
        headers: Callable[[], Mapping[str, str]] = dict,
        authorization: str | None = None,
    ) -> _Result:
        """Give what `read` makes of a successful reply. `headers` and `read` are called again for each try.

        `authorization`, if given, replaces the credentials that belong to the host, and follows no redirect.
        """
        host = urlsplit(url).netloc
        if host in self._given_up:
            raise self._given_up[host]

        def attempt() -> _Result:
            with self._follow(method, url, headers(), authorization) as response:
                self._check_status(url, response)
                return read(response)

        try:
            result = self._with_retries(url, attempt)
        except NotFoundError:
            raise
        except DownloadError:
            self._failures_in_a_row[host] += 1
            if self._failures_in_a_row[host] >= _MOST_FAILURES_IN_A_ROW and host in self._answered:
                cause = f"not asked again after {_MOST_FAILURES_IN_A_ROW} failures in a row. {_AGAIN}"
                self._give_up(urljoin(url, "/"), cause)
            raise
        self._failures_in_a_row[host] = 0
        return result

    def _with_retries(self, url: str, attempt: Callable[[], _Result]) -> _Result:
        host, pauses = urlsplit(url).netloc, list(PAUSES_SECONDS)
        while True:
            try:
                return attempt()
            except TransientError as error:
                cause, wait = error.cause, error.wait
            except requests.exceptions.SSLError:
                cause = "its certificate cannot be verified. Behind a proxy, set REQUESTS_CA_BUNDLE to its certificate"
                raise self._give_up(url, cause) from None
            except requests.RequestException as error:
                cause, wait = _network_cause(error), 0.0
            if wait > _LONGEST_WAIT_SECONDS:
                raise self._give_up(
                    url, f"{cause}, and asks for a pause of {wait / 60:,.0f} minutes. {_AGAIN}"
                )
            if not pauses:
                if host not in self._answered:
                    raise self._give_up(
                        url, f"{cause}. Check the network and the address. {CORRECT_THE_ROUTE}"
                    )
                if wait:  # the next file must not be asked for sooner than this one could be
                    sleep(wait)
                raise DownloadError(url, f"{cause}, in {len(PAUSES_SECONDS) + 1} tries. {_AGAIN}")
            pause = max(wait, pauses.pop(0))
            if pause > 5:
                self._say(f"{host}: {cause}. Trying again in {pause:.0f} s")
            sleep(pause)

    def describe(self, url: str, path: str) -> RemoteFile:
        """Ask for a file's size and revision, without its content."""

        def read(response: requests.Response) -> RemoteFile:
            if response.request.method == "HEAD":
                page_bytes(response)  # reading the empty body frees the connection for the next request
            size = stated_length(response)
            if "html" in response.headers.get("Content-Type", ""):  # perhaps a login page, and not the file
                size = None
            marks = (response.headers.get("Last-Modified"), response.headers.get("ETag"), size)
            revision = " ".join(str(mark) for mark in marks if mark)
            return RemoteFile(url, path, size or None, bool(size), revision)

        try:
            return self.request(url, read, method="HEAD")
        except DownloadError as error:
            if error.status not in (400, 405, 501):
                raise
        return self.request(url, read)

    def _follow(
        self, method: str, url: str, headers: Mapping[str, str], authorization: str | None
    ) -> requests.Response:
        address = url
        for _ in range(_MOST_REDIRECTS + 1):
            header = self._credentials.authorization(address) if authorization is None else authorization
            try:
                response = self._session.request(
                    method,
                    address,
                    headers={**headers, "Authorization": header} if header else headers,
                    auth=lambda request: request,  # otherwise the library adds a password from .netrc
                    stream=True,
                    timeout=TIMEOUT_SECONDS,
                    allow_redirects=False,
                )
                self._answered.add(urlsplit(address).netloc)
                if not response.is_redirect:
                    return response
                response.close()
                authorization = authorization and ""
                address = urljoin(address, response.headers["Location"])
                scheme = urlsplit(address).scheme
            except ValueError:
                raise DownloadError(url, f"this leads to no valid address. {CORRECT_THE_ROUTE}") from None
            if credentials.is_earthdata_login(address):
                raise DownloadError(
                    url, f"it leads to the login page: the token was refused. {EARTHDATA_REMEDY}"
                )
            if scheme not in ("http", "https"):
                raise DownloadError(url, f"it redirects to something other than HTTP. {CORRECT_THE_ROUTE}")
        raise DownloadError(url, f"it redirects without end, as a login can. {login_remedy(url)}")

    def _check_status(self, url: str, response: requests.Response) -> None:
        status = response.status_code
        if status in (200, 206):
            return
        if status in _BUSY:
            cause = "is asked too often" if status == 429 else "is busy or failing"
            raise TransientError(f"the server {cause} ({status})", _retry_after(response))
        body = next(response.iter_content(CHUNK_BYTES), b"").decode(errors="replace")
        if status in (404, 410):
            raise NotFoundError(url, body)
        if status in (401, 403):
            remedy = login_remedy(url)
            if "eula" in body.lower():
                remedy = "Open this address in a browser, log in, and accept the provider's terms of use"
            raise DownloadError(url, f"access is refused ({status}). {remedy}", status)
        raise DownloadError(
            url, f"the server does not accept the request ({status}). {CORRECT_THE_ROUTE}", status
        )

    def _give_up(self, url: str, cause: str) -> DownloadError:
        """Stop asking a host. Every later request to it fails with this same error."""
        error = self._given_up[urlsplit(url).netloc] = DownloadError(url, cause)
        return error

    def _log_in(self, basic: str) -> str:
        url = credentials.EARTHDATA_LOGIN
        try:
            return str(
                json.loads(self.request(url, page_bytes, method="POST", authorization=basic))["access_token"]
            )
        except DownloadError as error:
            if error.status not in (401, 403):
                raise
            raise DownloadError(url, f"the user name or password was refused. {EARTHDATA_REMEDY}") from None
        except (ValueError, LookupError, TypeError):
            raise DownloadError(url, f"the reply holds no token. {EARTHDATA_REMEDY}") from None


def page_bytes(response: requests.Response) -> bytes:
    """Read the whole body of a listing or of a search reply."""
    body = bytearray()
    for chunk in response.iter_content(CHUNK_BYTES):
        body += chunk
        if len(body) > _LARGEST_PAGE_BYTES:
            raise DownloadError(
                response.url, f"the reply is too large for a list of files. {CORRECT_THE_ROUTE}"
            )
    return bytes(body)


def stated_length(response: requests.Response) -> int | None:
    """Give the length of the body once decoded, if the reply states it."""
    length = response.headers.get("Content-Length", "")
    return int(length) if length.isdecimal() and not is_encoded(response) else None


def is_encoded(response: requests.Response) -> bool:
    return response.headers.get("Content-Encoding", "identity").lower() != "identity"


def marks_its_end(response: requests.Response) -> bool:
    """Tell whether a cut in the body would be noticed. Otherwise a closed connection passes for its end."""
    return "Content-Length" in response.headers or "chunked" in response.headers.get("Transfer-Encoding", "")


def login_remedy(url: str) -> str:
    if credentials.takes_earthdata_token(url):
        return f"The token may have expired. {EARTHDATA_REMEDY}"
    return (
        "Open the address in a browser to see why. If it needs an account, put that in ~/.netrc under "
        f"`machine {urlsplit(url).hostname}`"
    )


def _network_cause(error: requests.RequestException) -> str:
    # In our own words: the library's hold the whole address, with its query.
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "the server does not answer in time"
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy that the environment names does not connect"
    if isinstance(error, requests.ConnectionError):
        return "the server cannot be reached"
    return "the reply was cut short"


def _retry_after(response: requests.Response) -> float:
    text = response.headers.get("Retry-After", "").strip()
    try:
        if text.isdecimal():
            return float(text)
        return max(0.0, (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return 0.0
