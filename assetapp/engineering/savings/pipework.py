"""The head that a described system needs of one pump, and changes to its pipes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analytics.arrays import Floats, Values
from analytics.energy.measures import Futile, Gap, Outcome, Prediction, ease_pipes
from analytics.energy.operation import Operation
from analytics.energy.profile import Profile
from analytics.hydraulics.duty import Arrangement, System
from analytics.hydraulics.fittings import MATERIALS, standard_bores_m
from assetapp.engineering.systems.layout import Layout, bore_of
from assetapp.engineering.systems.models import Control, Section, Side
from assetapp.plant.assets.models import Asset

# Assumed: cleaning leaves a pipe as rough as this, and not as smooth as a new one.
CLEANED = MATERIALS["used steel"]
# A bore that was given in millimetres may lie just under its own nominal size, so the next
# standard size is the first that is this many times larger.
_MIN_ENLARGEMENT = 1.15

# The values to change in each section, by the section's id.
_Changes = Mapping[int, Mapping[str, Any]]


def in_system(operation: Operation, asset: Asset, layout: Layout) -> Operation:
    """The operation with the pump's trim, and with what its system needs of it."""
    trims = {member.asset.id: member.trim for member in layout.members}
    operation = replace(operation, trim=trims.get(asset.id, 1.0))
    system = layout.system
    if system is None:
        return operation
    profile = operation.profile
    return replace(
        operation,
        described=lambda flow_factor: _own_head_m(system, layout, profile, flow_factor),
        by_demand=layout.record.control == Control.DEMAND,
        design=_design_point(system, layout, profile),
    )


def _design_point(system: System, layout: Layout, profile: Profile) -> tuple[float, float] | None:
    """The flow and head that this pump must give, if the system has a required flow."""
    required_m3_s = layout.record.required_flow_m3_s
    if not required_m3_s:
        return None
    if layout.record.arrangement == Arrangement.SERIES:
        flow_factor = required_m3_s / profile.mean(profile.flow_m3_s)
        return required_m3_s, profile.mean(_own_head_m(system, layout, profile, flow_factor))
    pump_count = max(len(layout.usual), 1)
    return required_m3_s / pump_count, float(system.head_m(required_m3_s, pump_count))


def clean(operation: Operation, layout: Layout | None) -> Outcome:
    """The outcome of cleaning every pipe that is rougher than a cleaned pipe."""
    if layout is None:
        return Gap.SYSTEM
    pipes = _pipes(layout)
    if not pipes:
        return Gap.PIPES
    rough = [section for section in pipes if _is_rough(layout, section)]
    if not rough:
        return Futile.SMOOTH
    changes = {section.id: CLEANED._asdict() for section in rough}
    names = ", ".join(section.name for section in rough)
    return _outcome_of(operation, layout, changes, sections=names, roughness_m=CLEANED.roughness_m)


def enlarge(operation: Operation, layout: Layout | None, bore_m: float | None) -> Outcome:
    """The outcome of enlarging the one section that saves most.

    The new bore is `bore_m`, or else the section's next standard size.
    """
    if layout is None:
        return Gap.SYSTEM
    outcomes = []
    for section in _pipes(layout):
        old_m = bore_of(section) or 0.0
        new_m = bore_m or _next_standard_bore_m(section, old_m)
        if new_m > old_m:
            changes = {section.id: {"bore_m": new_m}}
            outcomes.append(
                _outcome_of(operation, layout, changes, sections=section.name, old=old_m, new=new_m)
            )
    if not outcomes:
        return Gap.PIPES
    predictions = [outcome for outcome in outcomes if isinstance(outcome, Prediction)]
    if not predictions:
        return outcomes[0]
    return min(predictions, key=lambda prediction: prediction.mean_w)


def _pipes(layout: Layout) -> list[Section]:
    """The sections that have a length and a bore."""
    return [section for section in layout.sections if section.length_m and bore_of(section)]


def _is_rough(layout: Layout, section: Section) -> bool:
    pipe = layout.pipe_of(section)
    if pipe is None:
        return False
    if pipe.hazen_williams_c:
        return pipe.hazen_williams_c < CLEANED.hazen_williams_c
    return pipe.roughness_m > 2 * CLEANED.roughness_m


def _next_standard_bore_m(section: Section, bore_m: float) -> float:
    """The next standard bore in the section's schedule, or 0 if there is no larger one."""
    sizes_m = standard_bores_m(section.schedule).values()
    return min((size_m for size_m in sizes_m if size_m > _MIN_ENLARGEMENT * bore_m), default=0.0)


def _outcome_of(
    operation: Operation, layout: Layout, changes: _Changes, **figures: float | str
) -> Outcome:
    """The outcome of changing some sections. `figures` describe the change to the user."""
    changed_sections = [
        Section(**{**section.model_dump(), **changes.get(section.id, {})})
        for section in layout.sections
    ]
    old_losses = _section_losses(layout)
    new_losses = _section_losses(replace(layout, sections=changed_sections))

    def head_saved_m(flow_factor: Values) -> Floats:
        old_m = _own_head_m(old_losses, layout, operation.profile, flow_factor)
        new_m = _own_head_m(new_losses, layout, operation.profile, flow_factor)
        return old_m - new_m

    return ease_pipes(operation, head_saved_m, **figures)


def _section_losses(layout: Layout) -> System:
    """A system of the sections' losses alone, even where a fitted curve stands in for them."""
    return System(
        static_m=0.0,
        common=layout.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE),
        each=layout.run_of(Side.SUCTION, Side.DISCHARGE),
    )


def _own_head_m(system: System, layout: Layout, profile: Profile, flow_factor: Values) -> Floats:
    """The head that the system needs of this pump in each band, at a multiple of today's flows.

    In parallel, the pumps' flows add in the common pipes. In series, each pump keeps its share of
    the head.
    """
    flow_m3_s = profile.flow_m3_s * flow_factor
    own_loss_m = system.each.loss_m(flow_m3_s)
    if layout.record.arrangement == Arrangement.SERIES:
        total_head_m = profile.head_m + profile.beside_m
        return own_loss_m + system.common_head_m(flow_m3_s) * profile.head_m / total_head_m
    return own_loss_m + system.common_head_m(flow_m3_s + profile.beside_m3_s * flow_factor)
