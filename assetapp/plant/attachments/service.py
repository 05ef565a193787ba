"""Checking and storing files. Their content decides what they are, never their name."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PIL import Image, ImageOps
from sqlmodel import Session, col, delete, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.plant.attachments.models import Attachment, AttachmentContent

MOST_MB = 25
MOST_MEGAPIXELS = 64
PHOTO_TYPES = "image/jpeg,image/png,image/webp"
FILE_TYPES = f"{PHOTO_TYPES},application/pdf"
# Enough to read a nameplate, at a tenth of what a phone's camera stores.
_PHOTO_SIDE_PX, _THUMBNAIL_SIDE_PX = 2048, 320


@dataclass(frozen=True)
class Checked:
    name: str
    media_type: str
    content: bytes
    thumbnail: bytes | None = None


def check(upload: tuple[str, bytes], field: str, *, photo_only: bool = False) -> Checked:
    """A PDF as it is, or a photo drawn afresh as a JPEG, which also drops its location."""
    name, content = upload
    stem = re.sub(r"\.\w{1,5}$|[\x00-\x1f]", "", re.split(r"[/\\]", name)[-1])[:100] or "file"
    if len(content) > MOST_MB * 2**20:
        raise RefusedError(_("The file is over %(size)s MB.", size=MOST_MB), field)
    if not photo_only and content.startswith(b"%PDF-") and b"%%EOF" in content[-4096:]:
        return Checked(f"{stem}.pdf", "application/pdf", content)
    too_large = RefusedError(
        _("The photo is over %(count)s megapixels.", count=MOST_MEGAPIXELS), field
    )
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow's own limit is above ours.
            image = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"])
        if image.width * image.height > MOST_MEGAPIXELS * 1e6:
            raise too_large
        image.thumbnail((_PHOTO_SIDE_PX, _PHOTO_SIDE_PX))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        kinds = _("a JPEG, PNG or WebP photo") if photo_only else _("a photo or a PDF")
        raise RefusedError(
            _("The file is not %(kinds)s, or is damaged.", kinds=kinds), field
        ) from None
    photo = Image.new("RGB", upright.size, "white")
    photo.paste(upright, mask=upright)
    thumbnail = ImageOps.contain(photo, (_THUMBNAIL_SIDE_PX, _THUMBNAIL_SIDE_PX))
    return Checked(f"{stem}.jpg", "image/jpeg", _jpeg(photo), _jpeg(thumbnail))


def attach(session: Session, file: Checked, stamp: Stamp, **owner: int | None) -> Attachment:
    """`owner` is an `asset_id`, and perhaps an `order_id` or `inspection_id`."""
    with writing(session):
        values: dict[str, Any] = {"name": file.name, "media_type": file.media_type, **owner}
        attachment = Attachment(
            **values, size=len(file.content), at=stamp.at, user_id=stamp.user_id
        )
        audit.save(session, attachment, {}, stamp)
        session.add(
            AttachmentContent(
                attachment_id=attachment.id, content=file.content, thumbnail=file.thumbnail
            )
        )
    return attachment


def detach(session: Session, attachment: Attachment, stamp: Stamp) -> None:
    with writing(session):
        session.exec(
            delete(AttachmentContent).where(col(AttachmentContent.attachment_id) == attachment.id)
        )
        audit.remove(session, attachment, stamp)


def attached(
    session: Session, asset_id: int, order_id: int | None = None, inspection_id: int | None = None
) -> Sequence[Attachment]:
    query = select(Attachment).where(
        Attachment.asset_id == asset_id,
        Attachment.order_id == order_id,
        Attachment.inspection_id == inspection_id,
    )
    return session.exec(query.order_by(col(Attachment.id))).all()


def _jpeg(image: Image.Image) -> bytes:
    output = io.BytesIO()
    image.save(output, "JPEG", quality=85)
    return output.getvalue()
