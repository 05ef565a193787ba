"""What a pump's page and report show of its design."""

from dataclasses import replace
from datetime import datetime

from sqlmodel import Session, select

from assetapp.core.values.display import Tile
from assetapp.engineering.studies.choosing import PumpChoice
from assetapp.engineering.studies.comparison import MeasuredDuty, MeasuredStarts
from assetapp.engineering.studies.models import DesignedAsset, SavedStudy
from assetapp.engineering.studies.watch import linked_assets, pumps_in_service
from assetapp.plant.assets.models import Asset


def design_comparison_tiles(session: Session, pump: Asset, now: datetime) -> list[Tile]:
    """A tile for each measured figure with its design value, if the pump is linked to a study."""
    if not pumps_in_service([pump]):
        return []
    query = select(SavedStudy).join(DesignedAsset).where(DesignedAsset.asset_id == pump.id)
    saved = session.exec(query).first()
    if saved is None:
        return []

    design = saved.design
    tiles: list[Tile] = []
    if duty := design.duty:
        # A study only assumes an efficiency. The chosen pump's curve promises one.
        fit = PumpChoice(session, saved, now).chosen
        if fit and fit.efficiency > 0:
            duty = replace(duty, efficiency=fit.efficiency)
        tiles += MeasuredDuty.load(session, pump, now).tiles(duty)
    pumps_of_set = pumps_in_service(linked_assets(session, saved))
    tiles += MeasuredStarts.load(session, design, pumps_of_set, now).tiles()
    return tiles
