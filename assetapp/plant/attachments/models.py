"""Files that are attached to assets, orders and inspections."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from assetapp.core.database.tables import Record


class Attachment(Record, table=True):
    """A file on an asset, and perhaps on one of its orders or inspections."""

    asset_id: int = Field(foreign_key="asset.id", index=True)
    order_id: int | None = Field(default=None, foreign_key="work_order.id", index=True)
    inspection_id: int | None = Field(default=None, foreign_key="inspection.id", index=True)
    name: str
    media_type: str
    size: int  # in bytes
    at: datetime
    user_id: int | None = Field(foreign_key="account.id")

    @property
    def is_photo(self) -> bool:
        return self.media_type.startswith("image/")


class AttachmentContent(SQLModel, table=True):
    """The bytes of an attachment.

    They are in the database, so that they commit with their record and a backup holds everything.
    """

    __tablename__ = "attachment_content"

    attachment_id: int = Field(primary_key=True, foreign_key="attachment.id")
    thumbnail: bytes | None
    content: bytes
