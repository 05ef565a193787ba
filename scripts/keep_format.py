"""Keep a small database of today's format for the tests: `python scripts/keep_format.py`.

It is the demo, less most of its readings.
"""

from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from assetapp.app import create_app
from assetapp.core.database.backup import back_up
from assetapp.core.settings import Settings
from assetapp.core.values.times import to_ms, utc_now
from assetapp.demo.build import build_demo

FORMATS = Path(__file__).parent.parent / "tests" / "data" / "formats"


def main() -> None:
    now = utc_now()
    since = now - timedelta(days=4)
    with TemporaryDirectory() as folder:
        engine = create_app(Settings(home=Path(folder), database_url=None)).extensions["engine"]
        build_demo(engine, now)
        connection = engine.raw_connection()
        [(name,)] = connection.execute("SELECT version_num FROM alembic_version")
        for tables, old in [
            (("reading", "result", "spell"), f"time_ms < {to_ms(since)}"),
            (("rollup", "usage"), f"day_ms < {to_ms(since)}"),
            (("energy_day",), f"day < '{since.date()}'"),
            (("waveform_content",), "waveform_id > 1"),
            (("waveform",), "id > 1"),
            (("secret",), "true"),
        ]:
            for table in tables:
                connection.execute(f"DELETE FROM {table} WHERE {old}")
        connection.execute("VACUUM")
        connection.close()
        FORMATS.mkdir(exist_ok=True)
        back_up(engine, FORMATS / f"{name}.zip")
        engine.dispose()


if __name__ == "__main__":
    main()
