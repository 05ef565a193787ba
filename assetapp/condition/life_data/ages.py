"""Ages as people read them: in run hours, or in days or months of the calendar."""

from dataclasses import dataclass

from analytics.reliability.weibull import Estimate
from assetapp.core.language.i18n import _
from assetapp.core.values import display

HOUR_S = 3600.0
DAY_S = 24 * HOUR_S
YEAR_S = 365.25 * DAY_S
MONTH_S = YEAR_S / 12


@dataclass(frozen=True)
class AgeUnit:
    name: str
    seconds: float

    def show(self, age_s: float) -> str:
        """To three figures and one decimal at most."""
        under_a_month = self.seconds == MONTH_S and age_s < MONTH_S
        unit = age_unit(age_s, running=False) if under_a_month else self
        figures = round(float(f"{age_s / unit.seconds:.3g}"), 1)
        return f"{display.amount(figures, as_typed=True)} {unit.name}"

    def limits(self, age_s: Estimate) -> str:
        if age_s.high > 100 * YEAR_S:
            return _("%(low)s or more", low=self.show(age_s.low))
        return _("%(low)s to %(high)s", low=self.show(age_s.low), high=self.show(age_s.high))


def age_unit(oldest_s: float, *, running: bool) -> AgeUnit:
    if running:
        return AgeUnit(_("run hours"), HOUR_S)
    return AgeUnit(_("months"), MONTH_S) if oldest_s > YEAR_S else AgeUnit(_("days"), DAY_S)
