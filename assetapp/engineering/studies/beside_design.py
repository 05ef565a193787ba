"""What a pump's page and report show of its design."""

from dataclasses import replace
from datetime import datetime

from sqlmodel import Session, select

from assetapp.core.values.display import Tile
from assetapp.engineering.studies.choosing import Choosing
from assetapp.engineering.studies.comparison import Cycling, Delivery
from assetapp.engineering.studies.models import DesignedAsset, SavedStudy
from assetapp.engineering.studies.watch import assets_of, in_service
from assetapp.plant.assets.models import Asset


def compared(session: Session, pump: Asset, now: datetime) -> list[Tile]:
    """Each measured figure with its design value, if the pump is held to a study."""
    held = select(SavedStudy).join(DesignedAsset).where(DesignedAsset.asset_id == pump.id)
    if not (in_service([pump]) and (saved := session.exec(held).first())):
        return []
    design, tiles = saved.design, list[Tile]()
    if duty := design.duty:
        # A study only assumes an efficiency. The chosen pump's curve promises one.
        if (fit := Choosing(session, saved, now).chosen) and fit.efficiency > 0:
            duty = replace(duty, efficiency=fit.efficiency)
        tiles += Delivery.of(session, pump, now).tiles(duty)
    pumps = in_service(assets_of(session, saved))
    return [*tiles, *Cycling.of(session, design, pumps, now).tiles()]
