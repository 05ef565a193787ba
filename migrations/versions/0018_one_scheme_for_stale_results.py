"""One scheme for stale results.

Energy, systems and wells get method version 0, so the jobs work each of them out once more.
"""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.create_table(
        "follower_mark",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("follower", sa.String(), nullable=False),
        sa.Column("asset_id", sa.Integer(), nullable=False),
        sa.Column("since_ms", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["asset_id"], ["asset.id"], name=op.f("fk_follower_mark_asset_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_follower_mark")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_follower_mark_asset_id"), "follower_mark", ["asset_id"])

    for table in ("energy_state", "system_check", "well_check"):
        version = sa.Column("method_version", sa.Integer(), nullable=False, server_default="0")
        op.add_column(table, version)
    for table in ("health_state", "energy_state"):
        op.add_column(table, sa.Column("seen", sa.String(), nullable=False, server_default=""))
    for table in ("system_check", "well_check"):
        op.add_column(
            table, sa.Column("revision", sa.Integer(), nullable=False, server_default="0")
        )
