"""Checking and storing files. Their content decides what they are, never their name."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image, ImageOps
from sqlmodel import Session, col, delete, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.plant.attachments.models import Attachment, AttachmentContent

MAX_FILE_MB = 25
MAX_MEGAPIXELS = 64
PHOTO_TYPES = "image/jpeg,image/png,image/webp"
FILE_TYPES = f"{PHOTO_TYPES},application/pdf"
# This is enough to read a nameplate, at a tenth of what a phone's camera stores.
_PHOTO_SIDE_PX = 2048
_THUMBNAIL_SIDE_PX = 320
_MAX_NAME_LENGTH = 100


@dataclass(frozen=True)
class CheckedFile:
    """An upload that has passed `check_upload`, as it will be stored."""

    name: str
    media_type: str
    content: bytes
    thumbnail: bytes | None = None


def check_upload(upload: tuple[str, bytes], field: str, *, photo_only: bool = False) -> CheckedFile:
    """Check the name and content of an upload, or raise `RefusedError` for the form's `field`.

    A PDF is kept as it is. A photo is drawn afresh as a JPEG, which also drops its location.
    """
    name, content = upload
    stem = _safe_stem(name)
    if len(content) > MAX_FILE_MB * 2**20:
        raise RefusedError(_("The file is over %(size)s MB.", size=MAX_FILE_MB), field)
    if not photo_only and _is_pdf(content):
        return CheckedFile(f"{stem}.pdf", "application/pdf", content)

    try:
        photo = _read_photo(content)
    except Image.DecompressionBombError:
        message = _("The photo is over %(count)s megapixels.", count=MAX_MEGAPIXELS)
        raise RefusedError(message, field) from None
    except (OSError, ValueError, SyntaxError):
        kinds = _("a JPEG, PNG or WebP photo") if photo_only else _("a photo or a PDF")
        message = _("The file is not %(kinds)s, or is damaged.", kinds=kinds)
        raise RefusedError(message, field) from None
    thumbnail = ImageOps.contain(photo, (_THUMBNAIL_SIDE_PX, _THUMBNAIL_SIDE_PX))
    return CheckedFile(f"{stem}.jpg", "image/jpeg", _jpeg(photo), _jpeg(thumbnail))


def attach(
    session: Session,
    file: CheckedFile,
    stamp: Stamp,
    *,
    asset_id: int,
    order_id: int | None = None,
    inspection_id: int | None = None,
) -> Attachment:
    """Store a file on an asset, and perhaps on one of its orders or inspections."""
    with writing(session):
        attachment = Attachment(
            name=file.name,
            media_type=file.media_type,
            asset_id=asset_id,
            order_id=order_id,
            inspection_id=inspection_id,
            size=len(file.content),
            at=stamp.at,
            user_id=stamp.user_id,
        )
        audit.save(session, attachment, {}, stamp)
        content = AttachmentContent(
            attachment_id=attachment.id, content=file.content, thumbnail=file.thumbnail
        )
        session.add(content)
    return attachment


def detach(session: Session, attachment: Attachment, stamp: Stamp) -> None:
    """Delete an attachment and its content."""
    with writing(session):
        session.exec(
            delete(AttachmentContent).where(col(AttachmentContent.attachment_id) == attachment.id)
        )
        audit.remove(session, attachment, stamp)


def attached(
    session: Session, asset_id: int, order_id: int | None = None, inspection_id: int | None = None
) -> Sequence[Attachment]:
    """The files of an order or an inspection or, with neither, those of the asset itself."""
    query = select(Attachment).where(
        Attachment.asset_id == asset_id,
        Attachment.order_id == order_id,
        Attachment.inspection_id == inspection_id,
    )
    return session.exec(query.order_by(col(Attachment.id))).all()


def _safe_stem(name: str) -> str:
    """A file's name without its folders, its ending or any control characters."""
    base_name = re.split(r"[/\\]", name)[-1]
    stem = re.sub(r"\.\w{1,5}$", "", base_name)
    stem = re.sub(r"[\x00-\x1f]", "", stem)
    return stem[:_MAX_NAME_LENGTH] or "file"


def _is_pdf(content: bytes) -> bool:
    """Whether it begins as a PDF does, and has not lost its end."""
    return content.startswith(b"%PDF-") and b"%%EOF" in content[-4096:]


def _read_photo(content: bytes) -> Image.Image:
    """The photo, upright, reduced, and on white where it was transparent."""
    with warnings.catch_warnings(action="ignore"):  # Pillow's own limit is above ours.
        image = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"])
    if image.width * image.height > MAX_MEGAPIXELS * 1e6:
        raise Image.DecompressionBombError
    image.thumbnail((_PHOTO_SIDE_PX, _PHOTO_SIDE_PX))
    upright = ImageOps.exif_transpose(image).convert("RGBA")
    photo = Image.new("RGB", upright.size, "white")
    photo.paste(upright, mask=upright)
    return photo


def _jpeg(image: Image.Image) -> bytes:
    output = io.BytesIO()
    image.save(output, "JPEG", quality=85)
    return output.getvalue()
