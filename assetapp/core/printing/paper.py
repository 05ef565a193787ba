"""The paper and letterhead of reports. They are not in `pdf`, which loads all of ReportLab."""

from dataclasses import dataclass
from enum import StrEnum


class Paper(StrEnum):
    A4 = "A4"
    LETTER = "Letter"


@dataclass(frozen=True)
class Letterhead:
    """The plant's name and logo. `notice` is printed on every page."""

    name: str = ""
    logo: bytes | None = None
    paper: Paper = Paper.A4
    notice: str = ""
