"""A stand-in for a provider, on the loopback interface. Its listings and search replies are our own writing."""

import hashlib
import json
import socketserver
import threading
from contextlib import suppress
from functools import cache
from http.server import BaseHTTPRequestHandler
from typing import NamedTuple
from urllib.parse import parse_qs, quote, unquote, urlsplit

import netCDF4
import numpy as np

LOGIN_PAGE = b'<!DOCTYPE html>\n<html><body><form><input type="password"></form></body></html>'


@cache
def dataset(value=35.0, size=200, form="NETCDF3_CLASSIC"):
    """The bytes of a small NetCDF file."""
    file = netCDF4.Dataset("in-memory.nc", "w", format=form, memory=1)
    file.createDimension("node", size)
    file.createVariable("sss", "f4", ("node",))[:] = value + np.arange(size) / size
    return bytes(file.close())


class Asked(NamedTuple):
    method: str
    path: str
    query: dict
    headers: dict


def reply(status=200, body=b"", *, cut=None, length=True, hold=None, **headers):
    """One scripted reply. `cut` ends it early, and `hold` keeps the connection open until that event is set."""

    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} if length else {}).items() | headers.items():
            handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        if handler.command != "HEAD":
            handler.wfile.write(body[:cut])
        if hold:
            hold.wait(60)

    return send


class Provider:
    """Serves `files` by path, and lists their folders. `script` has replies that GET and POST meet first."""

    def __init__(self):
        self.files, self.script, self.handlers, self.asked = {}, {}, {}, []
        self.style, self.answers_head, self.modified = "apache", True, "2024-01-02 03:04"
        provider = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with suppress(ConnectionError):
                    provider._answer(self)(self)

            do_HEAD = do_POST = do_GET

            def log_message(self, *arguments):
                pass

        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler)
        self._server.daemon_threads = True
        self.port = self._server.server_address[1]
        self.host, self.url = f"127.0.0.1:{self.port}", f"http://127.0.0.1:{self.port}"
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def downloads(self):
        """The files that were asked for since the last call."""
        paths = [each.path for each in self.asked if each.method == "GET" and each.path in self.files]
        self.asked.clear()
        return paths

    def _answer(self, handler):
        parts = urlsplit(handler.path)
        asked = Asked(handler.command, unquote(parts.path), parse_qs(parts.query), dict(handler.headers))
        self.asked.append(asked)
        if asked.method == "HEAD" and not self.answers_head:
            return reply(501)
        if asked.method != "HEAD" and self.script.get(asked.path):
            return self.script[asked.path].pop(0)
        if asked.path in self.handlers:
            return self.handlers[asked.path](asked, unquote(parts.query))
        if asked.path in self.files:
            return self._file(self.files[asked.path], asked.headers)
        if self.style and asked.path.endswith("/") and (page := self._listing(asked.path)):
            return reply(200, page.encode(), Content_Type="text/html")
        return reply(404, b"Not Found")

    def _file(self, content, headers):
        tag = etag(content)
        if "Range" not in headers or headers.get("If-Range") != tag:
            return reply(200, content, ETag=tag)
        start = int(headers["Range"].removeprefix("bytes=").removesuffix("-"))
        if start >= len(content):
            return reply(416)
        whole = f"bytes {start}-{len(content) - 1}/{len(content)}"
        return reply(206, content[start:], ETag=tag, Content_Range=whole)

    def _listing(self, folder):
        below = {
            path.removeprefix(folder): body for path, body in self.files.items() if path.startswith(folder)
        }
        sizes = {"".join(rest.partition("/")[:2]): len(body) for rest, body in below.items()}
        rows = {
            "apache": '<tr><td><a href="{link}">x</a></td><td>{time}  </td><td>{kilo:.1f}K</td></tr>\n',
            "iis": ' 1/16/2026 11:20 PM     {size} <A HREF="{folder}{link}">x</A><br>',
            "nginx": '<a href="{link}">x</a>     16-Jan-2026 11:20      {size}\r\n',
            "bare": '<li><a href="{link}">x</a></li>\n',
        }
        body = "".join(
            rows[self.style].format(
                link=quote(name), time=self.modified, kilo=size / 1024, size=size, folder=folder
            )
            for name, size in sorted(sizes.items())
        )
        return body and f'<html><h1>Index of {folder}</h1><a href="../">Up</a><br>\n{body}</html>'

    def serve_search(self, collections, page_sizes=(2000,)):
        """Answer at /search like NASA's CMR. `collections` has a list of `granule`s for each short name."""

        def search(asked, _):
            found = collections.get(asked.query["short_name"][0], [])
            start, end = asked.query.get("temporal[]", [","])[0].split(",")
            found = [
                each
                for each in found
                if (dates := each["umm"]["TemporalExtent"]["RangeDateTime"])["EndingDateTime"] >= start
                and dates["BeginningDateTime"] <= (end or "9")
            ]
            page, first = json.loads(asked.headers.get("CMR-Search-After", "[0, 0]"))
            size = min(page_sizes[page % len(page_sizes)], int(asked.query["page_size"][0]))
            body = json.dumps({"hits": len(found), "items": found[first : first + size]}).encode()
            return reply(
                200, body, CMR_Hits=len(found), CMR_Search_After=json.dumps([page + 1, first + size])
            )

        self.handlers["/search"] = search


def etag(content):
    return f'"{hashlib.md5(content).hexdigest()}"'


def granule(url, content, start, end):
    name = url.rpartition("/")[2]
    checksum = {"Algorithm": "MD5", "Value": hashlib.md5(content).hexdigest()}
    twin = {"Name": f"{name}.md5", "SizeInBytes": 63}
    return {
        "meta": {"concept-id": f"G-{name}"},
        "umm": {
            "TemporalExtent": {"RangeDateTime": {"BeginningDateTime": start, "EndingDateTime": end}},
            "RelatedUrls": [
                {"URL": f"{url}.md5", "Type": "EXTENDED METADATA"},
                {"URL": url, "Type": "GET DATA"},
            ],
            "DataGranule": {
                "ArchiveAndDistributionInformation": [
                    twin,
                    {"Name": name, "SizeInBytes": len(content), "Checksum": checksum},
                ]
            },
        },
    }
