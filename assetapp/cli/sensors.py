"""The command that listens to sensors."""

import logging
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from assetapp.cli.common import read_password_line, say
from assetapp.cli.sessions import database
from assetapp.core.errors import RefusedError

_PASSWORD_VARIABLE = "ASSETAPP_MQTT_PASSWORD"
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.option(
    "--broker", "url", required=True, metavar="URL", help="mqtt://HOST[:PORT], or mqtts:// for TLS."
)
@click.option(
    "--topic",
    "topics",
    multiple=True,
    default=["assetapp/#"],
    show_default=True,
    metavar="FILTER",
    help="What to listen to besides the mapped topics. May be repeated.",
)
@click.option(
    "--username", metavar="NAME", help=f"Its password is taken from {_PASSWORD_VARIABLE}."
)
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@click.option("--ca-file", type=_FILE, help="Trust this CA in place of the system's.")
@click.option("--cert-file", type=_FILE, help="A client certificate.")
@click.option("--key-file", type=_FILE, help="Its key, if that is in a file of its own.")
@click.option("--client-id", metavar="ID", help="By default, one that this installation keeps.")
def mqtt(
    url: str,
    topics: tuple[str, ...],
    username: str | None,
    password_stdin: bool,
    ca_file: Path | None,
    cert_file: Path | None,
    key_file: Path | None,
    client_id: str | None,
) -> None:
    """Store the readings that sensors publish to an MQTT broker.

    Topics are mapped to points on the Sensors page. Ctrl+C or SIGTERM stores what has arrived and
    stops.
    """
    from assetapp.gateways.sensors.broker import Broker, parse_address, tls_context
    from assetapp.gateways.sensors.listening import Listening, log
    from assetapp.gateways.sensors.service import own_client_id
    from assetapp.gateways.sensors.topics import check_filter

    with _checking_option("--broker"):
        address = parse_address(url)
    with _checking_option("--topic"):
        for topic in topics:
            check_filter(topic)
    if (ca_file or cert_file) and not address.secure:
        raise click.UsageError("Certificates need a broker that begins with mqtts://.")
    if key_file and not cert_file:
        raise click.UsageError("--key-file needs --cert-file.")
    password = read_password_line() if password_stdin else os.environ.get(_PASSWORD_VARIABLE)
    if password and not username:
        raise click.UsageError("A password needs --username.")
    if password and not address.secure:
        say("The password crosses the network unencrypted. mqtts:// would protect it.")
    tls = tls_context(ca_file, cert_file, key_file) if address.secure else None
    broker = Broker(address, tls, username, password or None)

    with database() as session:
        client_id = client_id or own_client_id(session)
        listening = Listening(session.get_bind().engine, broker, client_id, set(topics))
        for stop_signal in (signal.SIGTERM, signal.SIGINT):
            signal.signal(stop_signal, lambda _signal, _frame: listening.stop())
        log.setLevel(logging.INFO)
        listening.run()


@contextmanager
def _checking_option(option: str) -> Iterator[None]:
    """Report a refusal as a wrong value of this option, with exit status 2."""
    try:
        yield
    except RefusedError as error:
        raise click.BadParameter(str(error), param_hint=option) from None
