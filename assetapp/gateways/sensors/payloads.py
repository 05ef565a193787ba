"""Finding the readings in a message: by its topic's mappings, or else by the convention."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from operator import attrgetter

from paho.mqtt.matcher import MQTTMatcher
from pydantic_core import from_json

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import parse_number, parse_time
from assetapp.core.values.times import from_ms
from assetapp.gateways.sensors.messages import LARGEST_KIB, Message
from assetapp.gateways.sensors.models import Mapping
from assetapp.plant.readings.intake import Sent

_ABSENT = object()
_LONGEST_TEXT = 200
# Controllers send the largest float, 3.4e38, to mean that they have no value.
_LARGEST_VALUE = 1e15
# An earlier time is from a clock that was never set, or counts from when the device started.
_FIRST_YEAR = 2000
# 1e11 seconds is in the year 5138 and 1e11 milliseconds in 1973, so size tells the unit.
_MOST_UNIX_S = 1e11


@dataclass
class Content:
    """What a message holds. A problem with one value leaves the others good."""

    message: Message
    sent: list[Sent] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    mapping_ids: set[int] = field(default_factory=set)  # those that found a value
    unmapped: bool = False

    @contextmanager
    def noting_refusals(self) -> Iterator[None]:
        try:
            yield
        except RefusedError as error:
            self.problems.append(str(error))

    def add(self, tag: str, time: object, header: str, value: object) -> None:
        """A null is no reading. Nor is a retained value with no time, as it may be of any age."""
        if value is not None and not (time is _ABSENT and self.message.retained):
            at = self.message.received_at if time is _ABSENT else _time(time)
            if abs(number := _number(value)) >= _LARGEST_VALUE:
                raise RefusedError(_("%(value)s is too large to be a reading.", value=number))
            self.sent.append(Sent(tag, at, header, number))


class Reader:
    def __init__(self, mappings: Iterable[Mapping]) -> None:
        self._by_topic = MQTTMatcher()  # type: ignore[no-untyped-call]
        by_topic = attrgetter("topic")
        for topic, group in groupby(sorted(mappings, key=by_topic), by_topic):
            self._by_topic[topic] = list(group)

    def read(self, message: Message) -> Content:
        content = Content(message)
        if not message.payload:  # This is how a retained message is deleted.
            return content
        groups = self._by_topic.iter_match(message.topic)  # type: ignore[no-untyped-call]
        mappings = [mapping for group in groups for mapping in group]
        with content.noting_refusals():
            body = _parse(message.payload)
            for record in body if isinstance(body, list) and _are_records(body) else [body]:
                with content.noting_refusals():
                    if mappings:
                        _read_mapped(content, record, mappings)
                    else:
                        _read_conventional(content, record)
        return content


def _parse(payload: bytes) -> object:
    """JSON, or else plain text, which may be a number with a decimal comma."""
    if len(payload) > LARGEST_KIB * 1024:
        raise RefusedError(_("The message is larger than %(size)s KiB.", size=LARGEST_KIB))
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


def _are_records(items: list[object]) -> bool:
    return not items or any(isinstance(item, dict) for item in items)


def _read_conventional(content: Content, record: object) -> None:
    match record:
        case {"asset": tag, "values": dict(values), **rest}:
            if rest and "time" not in rest:  # It may be the time, under another name.
                raise RefusedError(
                    _(
                        "“%(name)s” is not one of: %(known)s.",
                        name=next(iter(rest)),
                        known="asset, time, values",
                    )
                )
            for header, value in values.items():
                with content.noting_refusals():
                    content.add(_text(tag), rest.get("time", _ABSENT), _text(header), value)
        case _:
            content.unmapped = True
            raise RefusedError(
                _("The topic has no mapping, and the message lacks “asset” or “values”.")
            )


def _read_mapped(content: Content, record: object, mappings: list[Mapping]) -> None:
    # Many gateways send only the fields that changed, so one is enough.
    found = [(one, value) for one in mappings if (value := _at(record, one.field)) is not _ABSENT]
    if not found:
        raise _missing(", ".join(one.field for one in mappings))
    for mapping, value in found:
        with content.noting_refusals():
            time = _at(record, mapping.time_field) if mapping.time_field else _ABSENT
            if mapping.time_field and time is _ABSENT:
                raise _missing(mapping.time_field)
            content.add(mapping.asset.tag, time, mapping.header, value)
            content.mapping_ids.add(mapping.id)


def _missing(name: str) -> RefusedError:
    return RefusedError(_("The message has no field “%(name)s”.", name=name))


def _at(node: object, path: str) -> object:
    """What a path leads to, through objects and lists. A name may itself have dots.

    >>> _at({"axes": [{"rms": 2.5}]}, "axes.0.rms"), _at({"d": {"P1.flow": 70}}, "d.P1.flow")
    (2.5, 70)
    """
    if not path:
        return node
    if isinstance(node, list):
        node = {str(index): item for index, item in enumerate(node)}
    if isinstance(node, dict):
        steps = path.split(".")
        for count in range(len(steps), 0, -1):
            if (name := ".".join(steps[:count])) in node:
                return _at(node[name], ".".join(steps[count:]))
    return _ABSENT


def _text(value: object) -> str:
    """A JSON value as the short, printable text that parsers and the database expect."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return excerpt(text.strip(), _LONGEST_TEXT)


def excerpt(text: str, longest: int) -> str:
    r"""The beginning of any text, on one line and safe to store.

    >>> excerpt("a\n\0 long text", 8)
    'a � long…'
    """
    if not (kept := text[:longest]).isprintable():
        kept = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in kept)
    return kept + "…" * (len(text) > longest)


def _number(value: object) -> float:
    # What is left, NaN included, goes as text, which `parse_number` reads or refuses.
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return parse_number(_text(value))


def _time(value: object) -> datetime:
    try:
        number = _number(value)
    except RefusedError:
        instant = parse_time(_text(value))
    else:
        instant = _unix_time(number)
    if instant.year < _FIRST_YEAR:
        message = _("The time “%(text)s” is too early. Set the sensor's clock.", text=_text(value))
        raise RefusedError(message)
    return instant


def _unix_time(number: float) -> datetime:
    """From seconds, milliseconds, microseconds or nanoseconds."""
    for per_second in (1, 1e3, 1e6, 1e9):
        if 0 <= number / per_second < _MOST_UNIX_S:
            return from_ms(round(number / per_second * 1000))
    raise RefusedError(_("The year of “%(text)s” is out of range.", text=_text(number)))
