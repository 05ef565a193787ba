"""`assetapp calc`, with a command for each calculation in the registry."""

import json
from collections import Counter
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from assetapp.core.errors import RefusedError

if TYPE_CHECKING:
    from assetapp.engineering.studies.calculation import Calculation


class _CalculationCommand(click.Command):
    """The command for one calculation, whose help lists the fields of its input and result."""

    def __init__(self, name: str, calculation: "Calculation") -> None:
        file = click.Argument(["file"], type=click.File("rb"))
        super().__init__(name, params=[file], callback=self._run, help=calculation.about)
        self._calculation = calculation

    def _run(self, file: BinaryIO) -> None:
        try:
            result = self._calculation.run(_parse(file.read()))
        except RefusedError as error:
            # A study words its refusals with the labels of its form, which the JSON does not have.
            if error.field and error.field not in str(error):
                raise RefusedError(f"{error.field}: {error}") from None
            raise
        click.echo(json.dumps(result.model_dump(mode="json"), indent=2, allow_nan=False))

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from assetapp.engineering.studies.declare import allowed_values

        for title, model in zip(("Input", "Result"), self._calculation.models, strict=True):
            rows = []
            for name, field in model.described():
                explanation = f"{field.description or ''}{allowed_values(field)}"
                if not field.is_required():
                    default = field.get_default(call_default_factory=True)
                    explanation += f" [default: {json.dumps(default)}]"
                rows.append((name, explanation))
            with formatter.section(f"{title} fields"):
                formatter.write_dl(rows)


class _Calculations(click.Group):
    """A group that loads the registry, and SciPy with it, only when a calculation is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from assetapp.engineering.studies.registry import CALCULATIONS

        return sorted(CALCULATIONS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from assetapp.engineering.studies.registry import CALCULATIONS

        calculation = CALCULATIONS.get(cmd_name)
        return _CalculationCommand(cmd_name, calculation) if calculation else None


@click.group(cls=_Calculations, subcommand_metavar="NAME FILE.json")
def calc() -> None:
    """Run one calculation, from JSON to JSON, with no database.

    FILE.json may be - for standard input. `assetapp calc NAME --help` lists the fields.
    """


def _parse(content: bytes) -> object:
    """Read JSON. Given bytes, `json` tells UTF-8, UTF-16 and their byte-order marks apart."""
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise RefusedError(f"The file is not JSON at {where}: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise RefusedError("The file cannot be read as JSON text in UTF-8 or UTF-16.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object as a dictionary. `json` alone would keep the last of two equal names."""
    counts = Counter(name for name, _value in pairs)
    for name, count in counts.items():
        if count > 1:
            raise RefusedError(f"“{name}” is given more than once.")
    return dict(pairs)
