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


def connected(operation: Operation, asset: Asset, layout: Layout) -> Operation:
    """The pump in its system."""
    trim = next((one.trim for one in layout.members if one.asset.id == asset.id), 1.0)
    if (system := layout.system) is None:
        return replace(operation, trim=trim)
    now, design, pumps = operation.profile, None, max(len(layout.usual), 1)
    if flow := layout.record.required_flow_m3_s:
        if layout.record.arrangement == Arrangement.SERIES:
            design = (
                flow,
                now.mean(_own_head_m(system, layout, now, flow / now.mean(now.flow_m3_s))),
            )
        else:
            design = flow / pumps, float(system.head_m(flow, pumps))
    return replace(
        operation,
        trim=trim,
        described=lambda factor: _own_head_m(system, layout, now, factor),
        by_demand=layout.record.control == Control.DEMAND,
        design=design,
    )


def clean(operation: Operation, layout: Layout | None) -> Outcome:
    """Every pipe that is rougher than a cleaned one."""
    if layout is None or not (pipes := _pipes(layout)):
        return Gap.PIPES if layout else Gap.SYSTEM
    changes: dict[int, dict[str, Any]] = {}
    for section in pipes:
        if (pipe := layout.pipe_of(section)) and (
            pipe.hazen_williams_c < CLEANED.hazen_williams_c
            if pipe.hazen_williams_c
            else pipe.roughness_m > 2 * CLEANED.roughness_m
        ):
            changes[section.id] = CLEANED._asdict()
    if not changes:
        return Futile.SMOOTH
    names = ", ".join(section.name for section in pipes if section.id in changes)
    return _changed(operation, layout, changes, sections=names, roughness_m=CLEANED.roughness_m)


def enlarge(operation: Operation, layout: Layout | None, bore_m: float | None) -> Outcome:
    """The one section that saves most, at the stated bore or else the next standard size."""
    outcomes = []
    for section in _pipes(layout) if layout else ():
        old_m = bore_of(section) or 0.0
        # A bore that was given in millimetres may lie just under its own nominal size.
        larger = (one for one in standard_bores_m(section.schedule).values() if one > 1.15 * old_m)
        if layout and (new_m := bore_m or min(larger, default=0.0)) > old_m:
            change = {section.id: {"bore_m": new_m}}
            outcomes.append(
                _changed(operation, layout, change, sections=section.name, old=old_m, new=new_m)
            )
    predictions = [one for one in outcomes if isinstance(one, Prediction)]
    if predictions:
        return min(predictions, key=lambda one: one.mean_w)
    return outcomes[0] if outcomes else Gap.PIPES if layout else Gap.SYSTEM


def _pipes(layout: Layout) -> list[Section]:
    return [section for section in layout.sections if section.length_m and bore_of(section)]


def _changed(
    operation: Operation,
    layout: Layout,
    changes: Mapping[int, Mapping[str, Any]],
    **figures: float | str,
) -> Outcome:
    copies = [Section(**{**one.model_dump(), **changes.get(one.id, {})}) for one in layout.sections]
    old, new = (_losses(one) for one in (layout, replace(layout, sections=copies)))

    def eased_m(factor: Values) -> Floats:
        old_m, new_m = (_own_head_m(one, layout, operation.profile, factor) for one in (old, new))
        return old_m - new_m

    return ease_pipes(operation, eased_m, **figures)


def _losses(layout: Layout) -> System:
    """Those of the sections, even where a fitted curve stands in for them."""
    common = layout.run_of(Side.COMMON_SUCTION, Side.COMMON_DISCHARGE)
    return System(0.0, common, layout.run_of(Side.SUCTION, Side.DISCHARGE))


def _own_head_m(system: System, layout: Layout, now: Profile, factor: Values) -> Floats:
    """Side by side, flows add in the common pipes. In series, a pump keeps its part of the head."""
    flow = now.flow_m3_s * factor
    own_m = system.each.loss_m(flow)
    if layout.record.arrangement == Arrangement.SERIES:
        return own_m + system.common_head_m(flow) * now.head_m / (now.head_m + now.beside_m)
    return own_m + system.common_head_m(flow + now.beside_m3_s * factor)
