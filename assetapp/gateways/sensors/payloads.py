"""Finding the readings in a message: by its topic's mappings, or else by the convention."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime

from paho.mqtt.matcher import MQTTMatcher
from pydantic_core import from_json

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import parse_number, parse_time
from assetapp.core.values.times import from_ms
from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.models import Mapping
from assetapp.plant.readings.intake import SentValue

# Stands for a field that a message lacks, as None stands for JSON's null.
_ABSENT = object()
_MAX_PAYLOAD_KIB = 256
_MAX_TEXT_LENGTH = 200
# Controllers send the largest float, 3.4e38, to mean that they have no value.
_MAX_VALUE = 1e15
# An earlier time is from a clock that was never set, or counts from when the device started.
_FIRST_YEAR = 2000
# 1e11 seconds is in the year 5138 and 1e11 milliseconds in 1973, so size tells the unit.
_MAX_UNIX_S = 1e11


@dataclass
class Content:
    """What a message holds. A problem with one value leaves the others good."""

    message: Message
    readings: list[SentValue] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    mapping_ids: set[int] = field(default_factory=set)  # of the mappings that found a value
    unmapped: bool = False

    @contextmanager
    def noting_refusals(self) -> Iterator[None]:
        """Turn a refusal into one of the message's problems."""
        try:
            yield
        except RefusedError as error:
            self.problems.append(str(error))

    def add_reading(self, asset_tag: str, time: object, header: str, value: object) -> None:
        """Add a reading from the JSON values of its time and its number."""
        if value is None:
            return
        if time is not _ABSENT:
            taken_at = _parse_instant(time)
        elif self.message.retained:
            return  # It may be of any age.
        else:
            taken_at = self.message.received_at
        number = _parse_number(value)
        if abs(number) >= _MAX_VALUE:
            raise RefusedError(_("%(value)s is too large to be a reading.", value=number))
        self.readings.append(SentValue(asset_tag, taken_at, header, number))


class MessageReader:
    """Reads messages by some mappings."""

    def __init__(self, mappings: Iterable[Mapping]) -> None:
        mappings_by_filter: dict[str, list[Mapping]] = {}
        for mapping in mappings:
            mappings_by_filter.setdefault(mapping.topic, []).append(mapping)
        self._matcher = MQTTMatcher()  # type: ignore[no-untyped-call]
        for topic_filter, group in mappings_by_filter.items():
            self._matcher[topic_filter] = group

    def read(self, message: Message) -> Content:
        content = Content(message)
        if not message.payload:  # This is how a retained message is deleted.
            return content
        groups = self._matcher.iter_match(message.topic)  # type: ignore[no-untyped-call]
        mappings = [mapping for group in groups for mapping in group]
        with content.noting_refusals():
            for record in _records_in(_parse_payload(message.payload)):
                with content.noting_refusals():
                    if mappings:
                        _read_mapped(content, record, mappings)
                    else:
                        _read_conventional(content, record)
        return content


def _parse_payload(payload: bytes) -> object:
    """The payload as JSON, or else as plain text, which may be a number with a decimal comma."""
    if len(payload) > _MAX_PAYLOAD_KIB * 1024:
        raise RefusedError(_("The message is larger than %(size)s KiB.", size=_MAX_PAYLOAD_KIB))
    try:
        # Firmware in C often sends a string's closing zero with it.
        text = payload.decode("utf-8-sig").rstrip("\0").strip()
    except UnicodeDecodeError:
        raise RefusedError(_("The message is not UTF-8 text.")) from None
    try:
        return from_json(text)
    except ValueError as error:
        if text.startswith(("{", "[")):
            raise RefusedError(_("The JSON is malformed: %(error)s.", error=error)) from None
        return text


def _records_in(body: object) -> list[object]:
    """The items of a list of objects. Anything else, even a list of numbers, is one record."""
    if isinstance(body, list) and (not body or any(isinstance(item, dict) for item in body)):
        return body
    return [body]


def _read_conventional(content: Content, record: object) -> None:
    """Read a record such as `{"asset": "P-1", "time": 1772352000, "values": {"starts": 7}}`."""
    match record:
        case {"asset": tag, "values": dict(values), **other_fields}:
            if other_fields and "time" not in other_fields:  # The time may have another name.
                message = _(
                    "“%(name)s” is not one of: %(known)s.",
                    name=next(iter(other_fields)),
                    known="asset, time, values",
                )
                raise RefusedError(message)
            time = other_fields.get("time", _ABSENT)
            for header, value in values.items():
                with content.noting_refusals():
                    content.add_reading(_as_text(tag), time, _as_text(header), value)
        case _:
            content.unmapped = True
            raise RefusedError(
                _("The topic has no mapping, and the message lacks “asset” or “values”.")
            )


def _read_mapped(content: Content, record: object, mappings: list[Mapping]) -> None:
    has_any_field = False
    for mapping in mappings:
        value = _value_at(record, mapping.field)
        if value is _ABSENT:
            continue
        has_any_field = True
        with content.noting_refusals():
            time = _ABSENT
            if mapping.time_field:
                time = _value_at(record, mapping.time_field)
                if time is _ABSENT:
                    raise _missing_field(mapping.time_field)
            content.add_reading(mapping.asset.tag, time, mapping.header, value)
            content.mapping_ids.add(mapping.id)
    # Many gateways send only the fields that changed, so one is enough.
    if not has_any_field:
        raise _missing_field(", ".join(mapping.field for mapping in mappings))


def _missing_field(name: str) -> RefusedError:
    return RefusedError(_("The message has no field “%(name)s”.", name=name))


def _value_at(node: object, path: str) -> object:
    """What a path leads to, through objects and lists. A name may itself have dots.

    >>> _value_at({"axes": [{"rms": 2.5}]}, "axes.0.rms")
    2.5
    >>> _value_at({"d": {"P1.flow": 70}}, "d.P1.flow")
    70
    """
    if not path:
        return node
    if isinstance(node, list):
        node = {str(index): item for index, item in enumerate(node)}
    if not isinstance(node, dict):
        return _ABSENT
    steps = path.split(".")
    for step_count in range(len(steps), 0, -1):  # The longest name is tried first.
        name = ".".join(steps[:step_count])
        if name in node:
            return _value_at(node[name], ".".join(steps[step_count:]))
    return _ABSENT


def _as_text(value: object) -> str:
    """A JSON value as the short, printable text that parsers and the database expect."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return excerpt(text.strip(), _MAX_TEXT_LENGTH)


def excerpt(text: str, max_length: int) -> str:
    r"""The beginning of any text, on one line and safe to store.

    >>> excerpt("a\n\0 long text", 8)
    'a � long…'
    """
    start = text[:max_length]
    if not start.isprintable():
        start = "".join(map(_printable, start))
    return f"{start}…" if len(text) > max_length else start


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else "\ufffd"


def _parse_number(value: object) -> float:
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    # What is left, NaN included, goes as text, which `parse_number` reads or refuses.
    return parse_number(_as_text(value))


def _parse_instant(value: object) -> datetime:
    """A Unix time or a written one. A written one with no offset stays naive."""
    try:
        number = _parse_number(value)
    except RefusedError:
        instant = parse_time(_as_text(value))
    else:
        instant = _from_unix_time(number)
    if instant.year < _FIRST_YEAR:
        raise RefusedError(
            _("The time “%(text)s” is too early. Set the sensor's clock.", text=_as_text(value))
        )
    return instant


def _from_unix_time(number: float) -> datetime:
    """The instant of a Unix time in seconds, milliseconds, microseconds or nanoseconds."""
    for per_second in (1, 1e3, 1e6, 1e9):
        seconds = number / per_second
        if 0 <= seconds < _MAX_UNIX_S:
            return from_ms(round(seconds * 1000))
    raise RefusedError(_("The year of “%(text)s” is out of range.", text=_as_text(number)))
