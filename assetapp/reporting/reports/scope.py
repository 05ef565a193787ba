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

_MOST_NAMED, _LONGEST_BESIDE_DATES = 6, 35


@dataclass(frozen=True)
class Scope:
    """Each kind of report has a period of its own, for any date that is not given."""

    site: Site | None = None
    asset: Asset | None = None
    first: date | None = None
    last: date | None = None
    asset_type: AssetType | None = None

    def covers(self, asset: Asset) -> bool:
        own = self.asset is None or self.asset is asset
        return own and self.site in (None, asset.site) and self.asset_type in (None, asset.type)

    def sites(self, session: Session) -> list[Site]:
        return sites_of(session, self.site, self.asset)

    def selection(self, session: Session, now: datetime) -> Selection:
        which = {"site": self.site, "asset": self.asset, "asset_type": self.asset_type}
        return Selection.asked(session, self.first, self.last, now, **which)

    def subtitle(self, sites: Iterable[Site], first: date, last: date, today: date) -> str:
        names = sorted(site.name for site in sites)
        place = ", ".join(names) if len(names) <= _MOST_NAMED else _("All sites")
        period = f"{display.day(first)} – {display.day(last)}"
        printed = _("printed %(day)s", day=display.day(today))
        kind = str(TYPES[self.asset_type]) if self.asset_type else ""
        what = self.asset.label if self.asset else place
        about = " · ".join(filter(None, [what, kind]))
        between = "\n" if len(about) > _LONGEST_BESIDE_DATES else " · "
        return between.join(filter(None, [about, f"{period} · {printed}"]))
