"""The list of wells, and the tables of a well's page, as files."""

from collections.abc import Callable
from typing import Any
from zoneinfo import ZoneInfo

from analytics.hydraulics.wells import Levels
from assetapp.core.files.spreadsheets import Cell, on_clock
from assetapp.core.language.i18n import _, pgettext
from assetapp.core.pages.listing import Cells, Columns, field_columns, measured_column
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells.fields import INSULATION, TEST_FIELDS
from assetapp.engineering.wells.models import WellCheck, WellTest
from assetapp.engineering.wells.outlook import WellDuty
from assetapp.engineering.wells.status import LimitStatus
from assetapp.engineering.wells.survey import Survey
from assetapp.engineering.wells.wording import STATES
from assetapp.plant.assets.models import Asset


def well_columns(check_of: Callable[[Asset], WellCheck]) -> Columns[Asset]:
    cells: Cells = {
        _("Well"): lambda well: well.tag,
        _("Name"): lambda well: well.name,
        _("Site"): lambda well: well.site.name,
        **_level_cells(check_of),
        **measured_column(
            _("Submergence"), Dimension.HEIGHT, lambda well: check_of(well).submergence_m
        ),
        _("Limits watched"): lambda well: check_of(well).watched,
        _("Limits broken"): lambda well: check_of(well).broken,
    }
    return Columns("wells", cells)


def well_test_columns(survey: Survey) -> Columns[WellTest]:
    unit = INSULATION.unit

    def insulation(test: WellTest) -> Cell:
        return None if test.insulation_ohm is None else unit.from_si(test.insulation_ohm)

    cells: Cells = {
        **field_columns(field for field in TEST_FIELDS if field is not INSULATION),
        f"{INSULATION.label} [{unit.symbol}]": insulation,
        **_level_cells(lambda test: survey.test_levels[test.id]),
    }
    return Columns("well-tests", cells)


def limit_columns(zone: ZoneInfo) -> Columns[LimitStatus]:
    def when(status: LimitStatus) -> Cell:
        return on_clock(from_ms(status.seen.time_ms), zone) if status.seen else None

    cells: Cells = {
        _("Limit"): lambda status: str(status.label),
        _("State"): lambda status: status.state,
        _("Allowed"): lambda status: status.allowed_text,
        _("Seen"): lambda status: status.seen_text,
        _("When"): when,
        _("Lacks"): lambda status: status.lacks,
    }
    return Columns("well-limits", cells)


def duty_columns() -> Columns[WellDuty]:
    cells: Cells = {
        _("From"): lambda duty: duty.label,
        **measured_column(_("Static level"), Dimension.HEIGHT, lambda duty: duty.static_m),
        **measured_column(_("Flow"), Dimension.FLOW, lambda duty: duty.flow_m3_s),
        **measured_column(_("Head"), Dimension.HEIGHT, lambda duty: duty.head_m),
        **measured_column(_("Drawdown"), Dimension.HEIGHT, lambda duty: duty.drawdown_m),
        **measured_column(_("Submergence"), Dimension.HEIGHT, lambda duty: duty.submergence_m),
        _("Note"): lambda duty: str(STATES.get(duty.state, "")),
    }
    return Columns("well-duty", cells)


def logged_columns(zone: ZoneInfo) -> Columns[Levels]:
    cells: Cells = {
        pgettext("instant", "Time"): lambda levels: on_clock(from_ms(levels.time_ms), zone),
        **measured_column(_("Flow"), Dimension.FLOW, lambda levels: levels.flow_m3_s),
        **_level_cells(lambda levels: levels),
    }
    return Columns("well-levels", cells)


def _level_cells(levels_of: Callable[[Any], Levels | WellCheck]) -> Cells:
    """The columns of the levels that `levels_of` gives for each row."""
    return {
        **measured_column(_("Static level"), Dimension.HEIGHT, lambda row: levels_of(row).static_m),
        **measured_column(
            _("Pumping level"), Dimension.HEIGHT, lambda row: levels_of(row).pumping_m
        ),
        **measured_column(_("Drawdown"), Dimension.HEIGHT, lambda row: levels_of(row).drawdown_m),
        **measured_column(
            _("Specific capacity"),
            Dimension.SPECIFIC_CAPACITY,
            lambda row: levels_of(row).specific_capacity_m2_s,
        ),
    }
