"""The stored recordings, and the places on an asset where they are taken."""

from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlmodel import Field, Relationship, SQLModel

from analytics.vibration.machine import BearingOrders, bearing_orders, estimated_orders
from analytics.vibration.waveform import Motion
from assetapp.core.database.tables import Record, enum_field


class Place(Record, table=True):
    """Where on an asset the sensor goes, and the parts that it hears there."""

    __tablename__ = "waveform_place"
    __table_args__ = (UniqueConstraint("asset_id", "key"),)

    asset_id: int = Field(foreign_key="asset.id")
    name: str
    key: str  # The name folded, so that `DE-H` and `de h` are one place.
    vanes: int | None = None
    bearing_name: str = ""
    balls: int | None = None
    ball_diameter_m: float | None = None
    pitch_diameter_m: float | None = None
    contact_angle_deg: float | None = None

    @property
    def bearing(self) -> BearingOrders | None:
        """The bearing's defect frequencies. Without its diameters, they are estimated."""
        if not self.balls:
            return None
        if not self.ball_diameter_m or not self.pitch_diameter_m:
            return estimated_orders(self.balls)
        return bearing_orders(
            balls=self.balls,
            ball_diameter_m=self.ball_diameter_m,
            pitch_diameter_m=self.pitch_diameter_m,
            contact_angle_deg=self.contact_angle_deg or 0.0,
        )


class Recording(Record, table=True):
    """One vibration waveform, with where and when it was taken.

    Faults are not stored. They are worked out when shown, from the latest details of the place.
    """

    __tablename__ = "waveform"
    __table_args__ = (UniqueConstraint("asset_id", "digest"),)

    asset_id: int = Field(foreign_key="asset.id")
    place_id: int = Field(foreign_key="waveform_place.id", index=True)
    taken_at: datetime
    speed_rpm: float
    line_hz: float | None = None
    note: str = ""

    file_name: str
    digest: str  # of the samples
    motion: Motion = enum_field(Motion)
    calibrated: bool
    rate_hz: float
    duration_s: float
    overall_m_s: float | None  # Kept so that a list need not open the samples.
    received_at: datetime
    user_id: int | None = Field(foreign_key="account.id")

    place: Place = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})


class RecordingContent(SQLModel, table=True):
    """A recording's samples and its original file.

    They are in the database so that they commit with the recording, and one backup holds all.
    """

    __tablename__ = "waveform_content"

    waveform_id: int = Field(primary_key=True, foreign_key="waveform.id")
    samples: bytes  # little-endian 32-bit floats, in SI if calibrated
    original: bytes
