"""A real server, and technicians who save inspections on it."""

import random
import re
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from threading import Event, Thread
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from benchmarks.fleet import COMMAND, Fleet

EMAIL = "admin@bench.invalid"
PASSWORD = "for this benchmark"
_TECHNICIANS = 20
_MEAN_PAUSE_S = 10  # between one technician's inspections
_PAGE_KB = 4  # of memory


class Saves(NamedTuple):
    """How long each saved inspection took, and how many could not be saved."""

    seconds: list[float]
    failures: int


def hidden_fields(page: str) -> dict[str, str]:
    """The names and values of a page's hidden inputs, which its form must send back."""
    fields = {}
    for tag in re.findall(r'<input [^>]*type="hidden"[^>]*>', page):
        attributes = dict(re.findall(r'(\w+)="([^"]*)"', tag))
        fields[attributes["name"]] = unescape(attributes.get("value", ""))
    return fields


@contextmanager
def serving(fleet: Fleet) -> Iterator["Server"]:
    """Run `assetapp serve` for a fleet on a free port, and sign in."""
    command = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(
        command, env=fleet.environment, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stderr
            address = _announced_address(process.stderr)
            # The server would block once its log filled the pipe.
            Thread(target=process.stderr.readlines, daemon=True).start()
            yield Server(address, process.pid)
        finally:
            process.terminate()


def _announced_address(log: Iterable[str]) -> str:
    for line in log:
        if announcement := re.search(r"is at (\S+)", line):
            return announcement[1]
    raise SystemExit("The server stopped before it gave its address.")


class Server:
    """A signed-in session with a running server."""

    def __init__(self, address: str, pid: int) -> None:
        self._address = address
        self._pid = pid
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        form = hidden_fields(self.open("/sign-in"))
        self.open("/sign-in", form | {"email": EMAIL, "password": PASSWORD})

    def open(self, path: str, form: dict[str, str] | None = None) -> str:
        """Get a page or, with a form, post to it. Returns the response's text."""
        body = urlencode(form).encode() if form else None
        request = Request(self._address + path, body, headers={"Accept": "application/json"})
        with self._opener.open(request) as response:
            return str(response.read().decode())

    @property
    def megabytes(self) -> float:
        """The server's resident memory."""
        resident_pages = int(Path(f"/proc/{self._pid}/statm").read_text().split()[1])
        return resident_pages * _PAGE_KB / 1024

    def inspect_during(self, work: Callable[[], object], pumps: int) -> Saves:
        """Have technicians save inspections of so many pumps for as long as `work` runs."""
        seconds: list[float] = []
        error_codes: list[int] = []
        finished = Event()

        def make_rounds(technician: int) -> None:
            chance = random.Random(technician)
            asset_id = 1 + technician % pumps
            time.sleep(chance.uniform(0, _MEAN_PAUSE_S))
            while not finished.is_set():
                form = hidden_fields(self.open(f"/assets/{asset_id}/inspect"))
                started_s = time.monotonic()
                try:
                    self.open("/inspections", form | {"note": "Sound", "flow": "70"})
                    seconds.append(time.monotonic() - started_s)
                except HTTPError as error:
                    error_codes.append(error.code)
                time.sleep(chance.uniform(0.5, 1.5) * _MEAN_PAUSE_S)

        with ThreadPoolExecutor(_TECHNICIANS) as pool:
            threads = [pool.submit(make_rounds, technician) for technician in range(_TECHNICIANS)]
            try:
                work()
            finally:
                finished.set()
        crashed = [thread for thread in threads if thread.exception()]
        return Saves(seconds, failures=len(error_codes) + len(crashed))
