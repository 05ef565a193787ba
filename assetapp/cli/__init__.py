"""The `assetapp` command. Each command imports what it needs, so that `--help` is quick.

A command reads its arguments and calls a use case. It may use every area.
"""

import click

from assetapp.cli import backups, exports, imports, running, sensors, tokens
from assetapp.cli.calc import calc
from assetapp.cli.common import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="assetapp")
def main() -> None:
    """Maintenance and asset management for pumps.

    Data is kept in ASSETAPP_HOME, by default the user's data directory.
    """


for command in (
    *(running.demo, running.serve, running.run, running.worker, running.user, calc),
    *(*imports.COMMANDS, *exports.COMMANDS, *sensors.COMMANDS, *tokens.COMMANDS),
    *backups.COMMANDS,
):
    main.add_command(command)
