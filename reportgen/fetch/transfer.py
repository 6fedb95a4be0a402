"""Downloading one file to a temporary name, and checking that it is whole and of the expected kind."""

import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import requests

from reportgen.errors import InputError
from reportgen.fetch.client import (
    CHUNK_BYTES,
    Client,
    TransientError,
    is_encoded,
    login_remedy,
    marks_its_end,
    stated_length,
)
from reportgen.fetch.remote import CORRECT_THE_ROUTE, DownloadError, RemoteFile
from reportgen.readers.files.containers import members

_DATASET_NAME = re.compile(r"\.(nc4?|cdf|h5|he5|hdf5?)(\.(gz|bz2|xz))?$", re.IGNORECASE)
_PACKED_NAME = re.compile(r"\.(gz|bz2|xz|zip|tar|tgz)$", re.IGNORECASE)
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<[!?a-zA-Z]")
_ERROR_TEXT = re.compile(rb'\s*(Error\s*\{|\{\s*")')


class _Body(NamedTuple):
    """What the reply said about the bytes that were saved."""

    end_is_certain: bool
    was_decoded: bool


def download(
    client: Client, file: RemoteFile, partial: Path, *, is_gridded: bool, on_bytes: Callable[[int], None]
) -> None:
    """Fill `partial` with the whole file, or raise. What a cut leaves is kept, and continued the next time.

    `on_bytes` is told how many bytes the file has so far. A gridded file must be NetCDF or HDF5 whatever its name.
    """
    validator = partial.with_suffix(".version")

    def headers() -> dict[str, str]:
        if partial.exists() and partial.stat().st_size and validator.exists():
            revision, _, version = validator.read_text(encoding="utf-8").rpartition("\n")
            if version and revision == file.revision:
                return {"Range": f"bytes={partial.stat().st_size}-", "If-Range": version}
        return {}

    def discard() -> None:
        for path in (validator, partial):
            path.unlink(missing_ok=True)

    def read(response: requests.Response) -> None:
        if response.status_code == 206 and not _continues(response, partial, headers().get("If-Range")):
            discard()
            raise TransientError("the server sent another part of the file than was asked for")
        if response.status_code != 206:
            discard()
            validator.write_text(f"{file.revision}\n{_version(response)}", encoding="utf-8")
        body = _save(response, partial, on_bytes)
        try:
            _verify(file, partial, body, is_gridded)
        except (DownloadError, TransientError):
            discard()
            raise

    try:
        client.request(file.url, read, headers=headers)
    except DownloadError as error:
        if error.status != 416:  # nothing lies beyond what an earlier run had saved
            raise
        discard()
        client.request(file.url, read, headers=headers)
    validator.unlink(missing_ok=True)


def _version(response: requests.Response) -> str:
    """Give the mark by which a server can tell that the file is unchanged, so that a download can go on."""
    tag = response.headers.get("ETag", "")
    version = tag if tag.startswith('"') else response.headers.get("Last-Modified", "")
    return "" if is_encoded(response) else version


def _continues(response: requests.Response, partial: Path, version: str | None) -> bool:
    stated = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", response.headers.get("Content-Range", ""))
    if not stated or not version or _version(response) not in ("", version):
        return False
    first, last, whole = map(int, stated.groups())
    return first == partial.stat().st_size and last + 1 == whole


def _save(response: requests.Response, partial: Path, on_bytes: Callable[[int], None]) -> _Body:
    with partial.open("ab") as stream:
        start = stream.tell()
        for chunk in response.iter_content(CHUNK_BYTES):
            stream.write(chunk)
            on_bytes(stream.tell())
        if stream.tell() - start < (stated_length(response) or 0):
            raise TransientError("the reply was cut short")
        stream.flush()
        os.fsync(stream.fileno())
    return _Body(marks_its_end(response), is_encoded(response))


def _verify(file: RemoteFile, partial: Path, body: _Body, is_gridded: bool) -> None:
    size = partial.stat().st_size
    with partial.open("rb") as stream:
        head = stream.read(CHUNK_BYTES)
    if _WEB_PAGE.match(head):
        cause = (
            f"the server sent a web page, such as a login page, and not the file. {login_remedy(file.url)}"
        )
        raise DownloadError(file.url, cause)
    if file.size_is_exact and not body.was_decoded and size != file.size:
        raise TransientError(f"{size:,} bytes came, where the provider states {file.size:,}")
    if file.checksum:
        algorithm, stated = file.checksum
        with partial.open("rb") as stream:
            digest = hashlib.file_digest(stream, lambda: hashlib.new(algorithm, usedforsecurity=False))
        if digest.hexdigest() != stated:
            raise TransientError(f"the file's {algorithm.upper()} is not the one that the provider states")
    try:
        has_dataset, was_packed = _open_members(partial)
    except InputError as error:
        cause = error.cause.replace(partial.name, file.path).split(". ")[0]
        if not body.end_is_certain:
            raise TransientError(f"what came cannot be opened ({cause})") from None
        remedy = "Run the same command again later, and tell the provider if it stays so"
        raise DownloadError(file.url, f"what came cannot be opened ({cause}). {remedy}") from None
    if not has_dataset and (is_gridded or _DATASET_NAME.search(file.path)):
        raise _wrong_kind(file, "NetCDF or HDF5")
    if not has_dataset and not was_packed:
        if _PACKED_NAME.search(file.path) and not body.was_decoded:
            raise _wrong_kind(file, "a compressed file")
        _check_plain_file(file, partial, head, body)


def _open_members(path: Path) -> tuple[bool, bool]:
    """Unpack a file and open its datasets as a build would. Tell whether it has any, and whether it is packed."""
    has_dataset = was_packed = False
    for member in members(path):
        was_packed |= member.content is not None
        if member.is_dataset:
            with member.open():
                has_dataset = True
    return has_dataset, was_packed


def _check_plain_file(file: RemoteFile, partial: Path, head: bytes, body: _Body) -> None:
    is_text = b"\0" not in head
    if is_text and (_ERROR_TEXT.match(head) or (len(head) < CHUNK_BYTES and len(head.splitlines()) < 2)):
        raise _wrong_kind(file, "a table")
    if is_text and not body.end_is_certain and not file.size_is_exact:
        with partial.open("rb") as stream:
            stream.seek(-1, os.SEEK_END)
            if stream.read() not in b"\r\n":
                raise TransientError("the reply stops in the middle of a line")


def _wrong_kind(file: RemoteFile, kind: str) -> DownloadError:
    cause = f"what came is not {kind}. Open the address in a browser to see what it is. {CORRECT_THE_ROUTE}"
    return DownloadError(file.url, cause)
