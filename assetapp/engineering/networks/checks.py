"""What makes a pipe impossible, whether it comes from a page or a calculation."""

from analytics.hydraulics.network import Pipe
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import N_, _


def check_ends(name: str, start: object, end: object) -> None:
    """Refuse a pipe or pump that joins a node to itself."""
    if start == end:
        raise RefusedError(_("%(name)s starts and ends at the same node.", name=name), "end_id")


def check_pipe(pipe: Pipe, hazen_williams: bool, scale_m: float = 0.0) -> None:
    """Refuse a pipe whose loss cannot be worked out, or that has no room for `scale_m` of scale."""

    def refusal(message: str, field: str) -> RefusedError:
        return RefusedError(_(message, name=pipe.name), field)

    if not (pipe.length_m or pipe.loss_k or pipe.k_s2_m5):
        raise refusal(N_("%(name)s needs a length and a bore, or a resistance."), "length_m")
    if not pipe.bore_m:
        if pipe.length_m or pipe.loss_k or scale_m:
            raise refusal(N_("%(name)s needs a bore, for its length, fittings or scale."), "bore_m")
        return
    if 2 * scale_m > 0.95 * pipe.bore_m:
        raise refusal(N_("That scale would fill the bore of %(name)s."), "scale_m")
    if not pipe.length_m:
        return
    friction_figure = pipe.hazen_williams_c if hazen_williams else pipe.roughness_m
    if friction_figure is None:
        raise refusal(N_("%(name)s needs a roughness or a Hazen-Williams C."), "roughness_m")
    if not hazen_williams and friction_figure > pipe.bore_m / 2:
        raise refusal(N_("The roughness of %(name)s would fill its bore."), "roughness_m")
