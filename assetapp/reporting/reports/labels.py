"""Labels with a QR code that opens an asset's inspection."""

from collections.abc import Sequence

import segno
from reportlab.graphics.shapes import Drawing, Path
from reportlab.lib import colors
from reportlab.lib.units import mm

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.plant.assets.models import Asset

_CODE_SIDE = 30 * mm


def labels_report(assets: Sequence[Asset], address: str, look: Look) -> pdf.Pdf:
    """Two labels to a row. The code holds the asset's id, so it outlives a change of tag."""
    document = pdf.Document(_("Asset labels"), address, look)
    cells: list[object] = []
    for asset in assets:
        words = [
            document.text(asset.tag, size=14 if len(asset.tag) < 14 else 9, bold=True),
            document.text(asset.name[:70], size=9),
            document.text(asset.site.name[:40], colour=pdf.MUTED),
        ]
        cells += [_code(f"{address.rstrip('/')}/a/{asset.id}"), words]
    cells += [""] * (-len(cells) % 4)
    cut = (0.4, pdf.MUTED, None, (2, 2))
    commands = [
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("BOX", (0, 0), (-1, -1), *cut),
        ("LINEAFTER", (1, 0), (1, -1), *cut),
    ]
    rows = [cells[start : start + 4] for start in range(0, len(cells), 4)]
    document.table([], rows, [34, 57, 34, 57], commands, empty=_("There are no assets."))
    return document.finish()


def _code(url: str) -> Drawing:
    rows = [list(row) for row in segno.make_qr(url, error="m").matrix_iter()]
    side = _CODE_SIDE / len(rows)
    # One path, as separate squares show hairlines between them.
    path = Path(fillColor=colors.black, strokeColor=None)
    for y, row in enumerate(reversed(rows)):
        for x in (x for x, dark in enumerate(row) if dark):
            path.moveTo(x * side, y * side)
            for right, up in ((1, 0), (1, 1), (0, 1)):
                path.lineTo((x + right) * side, (y + up) * side)
            path.closePath()
    return Drawing(_CODE_SIDE, _CODE_SIDE, path)
