"""Add sizing studies"""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.create_table(
        "study_table",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("origin", sa.String(), nullable=False),
        sa.Column("rows", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_study_table")),
        sa.UniqueConstraint("name", name=op.f("uq_study_table_name")),
    )
    op.create_table(
        "study",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("asset_id", sa.Integer(), nullable=True),
        sa.Column("saved_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.Column("tables", sa.JSON(), nullable=False),
        sa.Column("asks_for", sa.JSON(), nullable=False),
        sa.Column("conditions", sa.JSON(), nullable=False),
        sa.Column("pump", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["asset_id"], ["asset.id"], name=op.f("fk_study_asset_id")),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_study_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_study")),
    )
    with op.batch_alter_table("study", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_study_asset_id"), ["asset_id"], unique=False)

    op.create_table(
        "study_asset",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("asset_id", sa.Integer(), nullable=False),
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("seen_revision", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["asset_id"], ["asset.id"], name=op.f("fk_study_asset_asset_id")),
        sa.ForeignKeyConstraint(["study_id"], ["study.id"], name=op.f("fk_study_asset_study_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_study_asset")),
        sa.UniqueConstraint("asset_id", name=op.f("uq_study_asset_asset_id")),
    )
    with op.batch_alter_table("study_asset", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_study_asset_study_id"), ["study_id"], unique=False)

    with op.batch_alter_table("catalogue_curve", schema=None) as batch_op:
        batch_op.add_column(sa.Column("motor_power_w", sa.Float(), nullable=True))
        batch_op.add_column(sa.Column("outside_diameter_m", sa.Float(), nullable=True))
        batch_op.add_column(sa.Column("price", sa.Float(), nullable=True))
