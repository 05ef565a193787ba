"""Running the command, in this process or as a real server or worker."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from click.testing import CliRunner

from assetapp.cli import main

COMMAND = [sys.executable, "-m", "assetapp"]


# The command, killed just after the nth statement that starts with some words.
KILLED = """
import os, signal, sys
import sqlalchemy as sa
from assetapp.cli import main

words, left = sys.argv[1], int(sys.argv[2])

@sa.event.listens_for(sa.Engine, "after_cursor_execute")
def kill(connection, cursor, statement, *more):
    global left
    left -= " ".join(statement.split()).startswith(words)
    if not left:
        os.kill(os.getpid(), signal.SIGKILL)

main(sys.argv[3:])
"""


def cli(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, map(str, arguments), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


@contextmanager
def serving(command, **options):
    """A real server. Yields its address and the lines that it says next."""
    with ExitStack() as started:
        address, process = started.enter_context(server_process(command, **options))
        if os.environ.get("ASSETAPP_DATABASE_URL"):
            started.enter_context(worker_process())
        yield address, process.stderr


@contextmanager
def worker_process(command=(*COMMAND, "worker")):
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def server_process(command, **options):
    process = subprocess.Popen(
        [*command, "--port", "0"], stderr=subprocess.PIPE, encoding="utf-8", **options
    )
    try:
        said = ""
        while not (found := re.search(r"is at (http\S+)", said)):
            line = process.stderr.readline()
            assert line, said
            said += line
        yield found[1], process
    finally:
        process.terminate()
        process.communicate(timeout=60)
