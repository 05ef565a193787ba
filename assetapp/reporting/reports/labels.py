"""Labels with a QR code that opens an asset's inspection."""

from collections.abc import Sequence

import segno
from reportlab.graphics.shapes import Drawing, Path
from reportlab.lib import colors
from reportlab.lib.units import mm

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
from assetapp.plant.assets.models import Asset

_CODE_SIDE = 30 * mm
# A row has two labels, and each has a cell for its code and a cell for its words.
_CELLS_IN_ROW = 4
# In ReportLab's order: the width, the colour, the line cap and the dashes.
_CUTTING_LINE = (0.4, pdf.MUTED, None, (2, 2))


def labels_report(assets: Sequence[Asset], address: str, look: Letterhead) -> pdf.Pdf:
    """A sheet of labels. The code holds the asset's id, so it outlives a change of tag."""
    document = pdf.Document(_("Asset labels"), address, look)
    cells: list[object] = []
    for asset in assets:
        words = [
            document.text(asset.tag, size=14 if len(asset.tag) < 14 else 9, bold=True),
            document.text(asset.name[:70], size=9),
            document.text(asset.site.name[:40], colour=pdf.MUTED),
        ]
        cells += [_qr_code(f"{address.rstrip('/')}/a/{asset.id}"), words]
    if len(assets) % 2 == 1:
        cells += ["", ""]
    rows = [cells[start : start + _CELLS_IN_ROW] for start in range(0, len(cells), _CELLS_IN_ROW)]
    commands = [
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("BOX", (0, 0), (-1, -1), *_CUTTING_LINE),
        ("LINEAFTER", (1, 0), (1, -1), *_CUTTING_LINE),
    ]
    document.table([], rows, [34, 57, 34, 57], commands, empty=_("There are no assets."))
    return document.finish()


def _qr_code(url: str) -> Drawing:
    rows = [list(row) for row in segno.make_qr(url, error="m").matrix_iter()]
    square = _CODE_SIDE / len(rows)
    # One path, as separate squares show hairlines between them.
    path = Path(fillColor=colors.black, strokeColor=None)
    for y, row in enumerate(reversed(rows)):  # A drawing's y axis points up.
        for x, is_dark in enumerate(row):
            if is_dark:
                path.moveTo(x * square, y * square)
                path.lineTo((x + 1) * square, y * square)
                path.lineTo((x + 1) * square, (y + 1) * square)
                path.lineTo(x * square, (y + 1) * square)
                path.closePath()
    return Drawing(_CODE_SIDE, _CODE_SIDE, path)
