"""The `assetapp` command. Each command imports what it needs, so that `--help` is quick.

A command reads its arguments and calls a use case. It may use every area.
"""

import click

from assetapp.cli import backups, calc, exports, imports, running, sensors, tokens, users
from assetapp.cli.common import Commands

_COMMANDS = [
    backups.backup,
    backups.copy_to_postgres,
    backups.restore,
    calc.calc,
    exports.export,
    exports.report,
    imports.import_,
    imports.screen,
    running.demo,
    running.run,
    running.serve,
    running.worker,
    sensors.mqtt,
    tokens.token,
    users.user,
]


@click.group(
    cls=Commands, commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="assetapp")
def main() -> None:
    """Maintenance and asset management for pumps.

    Data is kept in ASSETAPP_HOME, by default the user's data directory.
    """
