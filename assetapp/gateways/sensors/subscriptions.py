"""Keeping a broker's subscriptions in step with the topics that are wanted."""

from collections.abc import Set

from assetapp.core.language.i18n import _
from assetapp.gateways.sensors.connection import Connection
from assetapp.gateways.sensors.topics import widest


class Subscriptions:
    """The subscriptions of one connection.

    `topics` are the filters that the broker holds. They begin as those of the listener's last run.
    """

    def __init__(self, connection: Connection, topics: Set[str]) -> None:
        self.topics = set(topics)
        self._connection = connection
        self._wanted: Set[str] | None = None
        # The broker's answer to each filter that was asked for: its QoS, or None for a refusal.
        self._answers: dict[str, int | None] = {}

    def follow(self, wanted: Set[str]) -> None:
        """Subscribe and unsubscribe, so that the broker sends the wanted topics and no others."""
        if wanted == self._wanted:
            return
        self._wanted = wanted
        self._answers = {topic: qos for topic, qos in self._answers.items() if topic in wanted}

        # Where a wide filter is refused, the narrower ones that it covered may still be allowed.
        while True:
            needed = widest(wanted - self._refused)
            not_yet_asked = needed - self._answers.keys()
            if not not_yet_asked:
                break
            for topic in sorted(not_yet_asked):
                self._answers[topic] = self._connection.subscribe(topic)

        # This comes last, so that no message falls between an old filter and its replacement.
        dropped = self.topics - needed
        self._connection.unsubscribe(dropped)
        for topic in dropped - self._refused:
            self._answers.pop(topic, None)
        self.topics = needed

    @property
    def problem(self) -> str:
        """What the broker did not grant, in words. Empty if all is well."""
        problems = []
        if self._refused:
            topics = ", ".join(sorted(self._refused))
            problems.append(_("The broker refused a subscription to %(topics)s.", topics=topics))
        at_qos_0 = sorted(topic for topic, qos in self._answers.items() if qos == 0)
        if at_qos_0:
            problem = _(
                "The broker gives only QoS 0 for %(topics)s, so messages can be lost.",
                topics=", ".join(at_qos_0),
            )
            problems.append(problem)
        return " ".join(problems)

    @property
    def _refused(self) -> set[str]:
        return {topic for topic, qos in self._answers.items() if qos is None}
