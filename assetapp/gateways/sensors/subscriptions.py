"""Keeping a broker's subscriptions in step with the topics that are wanted."""

from collections.abc import Set

from assetapp.core.language.i18n import _
from assetapp.gateways.sensors.connection import Connection
from assetapp.gateways.sensors.topics import widest


class Subscriptions:
    """Those of one connection. `topics` begins as what the session had when it last ran."""

    def __init__(self, connection: Connection, topics: Set[str]) -> None:
        self.topics = set(topics)
        self._connection = connection
        self._wanted: Set[str] | None = None
        self._granted: dict[str, int | None] = {}

    def follow(self, wanted: Set[str]) -> None:
        if wanted == self._wanted:
            return
        self._wanted = wanted
        self._granted = {topic: qos for topic, qos in self._granted.items() if topic in wanted}
        # Where a wide filter is refused, the narrower ones that it covered may still be allowed.
        while unasked := (needed := widest(wanted - self._given(None))) - self._granted.keys():
            self._granted |= {topic: self._connection.subscribe(topic) for topic in sorted(unasked)}
        # Only now, so that no message falls between an old filter and the one that replaces it.
        dropped = self.topics - needed
        self._connection.unsubscribe(dropped)
        for topic in dropped - self._given(None):
            self._granted.pop(topic, None)
        self.topics = needed

    @property
    def problem(self) -> str:
        problems = []
        if refused := ", ".join(sorted(self._given(None))):
            problems.append(_("The broker refused a subscription to %(topics)s.", topics=refused))
        if unsure := ", ".join(sorted(self._given(0))):
            problems.append(
                _(
                    "The broker gives only QoS 0 for %(topics)s, so messages can be lost.",
                    topics=unsure,
                )
            )
        return " ".join(problems)

    def _given(self, qos: int | None) -> set[str]:
        return {topic for topic, granted in self._granted.items() if granted == qos}
