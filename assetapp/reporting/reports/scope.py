"""What a report covers."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.plant.assets.fields import TYPES
from assetapp.plant.assets.models import Asset, AssetType, Site
from assetapp.reporting.indicators.selection import Selection, sites_of

_MAX_SITES_NAMED = 6
# A subject with more characters than this has a line of its own in the subtitle.
_MAX_SUBJECT_BESIDE_DATES = 35


@dataclass(frozen=True)
class Scope:
    """The assets and days of a report. Each kind of report has its own defaults for the days."""

    site: Site | None = None
    asset: Asset | None = None
    first: date | None = None
    last: date | None = None
    asset_type: AssetType | None = None

    def covers(self, asset: Asset) -> bool:
        return (
            (self.asset is None or self.asset is asset)
            and self.site in (None, asset.site)
            and self.asset_type in (None, asset.type)
        )

    def sites(self, session: Session) -> list[Site]:
        return sites_of(session, self.site, self.asset)

    def selection(self, session: Session, now: datetime) -> Selection:
        """The same assets and days for the indicators, with their defaults for the days."""
        return Selection.asked(
            session,
            self.first,
            self.last,
            now,
            site=self.site,
            asset_type=self.asset_type,
            asset=self.asset,
        )

    def subtitle(self, sites: Iterable[Site], first: date, last: date, today: date) -> str:
        """What a report is about, its period, and the day that it was printed."""
        printed = _("printed %(day)s", day=display.day(today))
        dates = f"{display.day(first)} – {display.day(last)} · {printed}"
        subject = self._subject(sites)
        if not subject:
            return dates
        separator = "\n" if len(subject) > _MAX_SUBJECT_BESIDE_DATES else " · "
        return f"{subject}{separator}{dates}"

    def _subject(self, sites: Iterable[Site]) -> str:
        names = sorted(site.name for site in sites)
        if self.asset:
            place = self.asset.label
        elif len(names) <= _MAX_SITES_NAMED:
            place = ", ".join(names)
        else:
            place = _("All sites")
        asset_type = str(TYPES[self.asset_type]) if self.asset_type else ""
        return " · ".join(filter(None, [place, asset_type]))
