"""Where the depths of a well stand in the drawing of its section."""

from dataclasses import dataclass

from assetapp.core.language.i18n import _
from assetapp.engineering.wells.survey import Survey

# In the units of the drawing, which is the template `section.html`.
_TOP_Y = 22.0
_BOTTOM_Y = 306.0
_LINE_HEIGHT = 19.0
# A well of unknown depth is drawn to this many times its deepest known mark.
_OPEN_BOTTOM = 1.15


@dataclass(frozen=True)
class DepthMark:
    """A depth in the drawing. Its label may stand above or below it, to keep clear of others."""

    label: str
    depth_m: float
    y: float
    label_y: float


def depth_marks(survey: Survey) -> dict[str, DepthMark]:
    """The known depths to scale, by name from the top down. It is empty if none is known."""
    well = survey.well
    depths = {
        "head": (_("Wellhead"), 0.0),
        "static": (_("Static level"), survey.static.value if survey.static else None),
        "pumping": (_("Pumping level"), survey.pumping.pumping_m if survey.pumping else None),
        "allowed": (_("Lowest allowed"), survey.deepest_allowed_m),
        "flange": (_("Top flange"), well.top_flange_m),
        "impeller": (_("First impeller"), well.setting_m),
        "bottom": (_("Bottom"), well.depth_m),
    }
    labels = {name: label for name, (label, _depth_m) in depths.items()}
    known_m = {name: depth_m for name, (_label, depth_m) in depths.items() if depth_m is not None}
    if list(known_m) == ["head"]:
        return {}

    top_m = min(known_m.values())  # An artesian level is above the wellhead.
    bottom_m = max(known_m.values())
    if not well.depth_m:
        bottom_m *= _OPEN_BOTTOM
    bottom_m = max(bottom_m, 1.0)

    marks = {}
    label_y = -_LINE_HEIGHT
    from_the_top = sorted(known_m, key=lambda name: (known_m[name], name))
    for place, name in enumerate(from_the_top, start=1):
        y = _TOP_Y + (_BOTTOM_Y - _TOP_Y) * (known_m[name] - top_m) / (bottom_m - top_m)
        # A label stands below the one before it, and leaves room for those after it.
        labels_below = len(from_the_top) - place
        label_y = max(y, label_y + _LINE_HEIGHT)
        label_y = min(label_y, _BOTTOM_Y - _LINE_HEIGHT * labels_below)
        marks[name] = DepthMark(labels[name], known_m[name], round(y, 1), round(label_y, 1))
    return marks
