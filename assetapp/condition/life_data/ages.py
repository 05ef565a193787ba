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
    """A unit in which ages are shown, with its length in seconds."""

    name: str
    seconds: float

    def show(self, age_s: float) -> str:
        """The age with its unit, to three figures and at most one decimal.

        An age of less than a month is shown in days.
        """
        unit = self
        if self.seconds == MONTH_S and age_s < MONTH_S:
            unit = age_unit(age_s, running=False)
        three_figures = float(f"{age_s / unit.seconds:.3g}")
        return f"{display.amount(round(three_figures, 1), as_typed=True)} {unit.name}"

    def limits(self, age_s: Estimate) -> str:
        """An estimate's confidence limits in words. An upper limit over a century is left out."""
        if age_s.high > 100 * YEAR_S:
            return _("%(low)s or more", low=self.show(age_s.low))
        return _("%(low)s to %(high)s", low=self.show(age_s.low), high=self.show(age_s.high))


def age_unit(oldest_s: float, *, running: bool) -> AgeUnit:
    """The unit that suits ages up to `oldest_s`, of running time or of calendar time."""
    if running:
        return AgeUnit(_("run hours"), HOUR_S)
    if oldest_s > YEAR_S:
        return AgeUnit(_("months"), MONTH_S)
    return AgeUnit(_("days"), DAY_S)
