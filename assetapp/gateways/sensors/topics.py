"""Topic filters, in which `+` stands for one level and a last `#` for any number."""

import re
from collections.abc import Set
from itertools import zip_longest

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

MAX_FILTER_LENGTH = 200
_FILTER = re.compile(r"((\+|[^/+#]*)/)*(\+|#|[^/+#]*)")


def check_filter(text: str) -> None:
    """Refuse a malformed filter, which a broker would answer by hanging up."""
    if not (0 < len(text) <= MAX_FILTER_LENGTH and text.isprintable() and _FILTER.fullmatch(text)):
        message = _("Write a topic such as plant/p101/flow. + is one whole level; # comes last.")
        raise RefusedError(message, "topic")
    if text.partition("/")[0] == "$share":
        raise RefusedError(_("Shared subscriptions are not supported."), "topic")


def covers(wide: str, narrow: str) -> bool:
    """Whether the first filter matches every topic that the second does.

    >>> covers("a/#", "a/+/c"), covers("a/+", "a/#"), covers("#", "$SYS/load")
    (True, False, False)
    """
    if narrow.startswith("$") and wide.startswith(("+", "#")):
        return False
    for wide_level, narrow_level in zip_longest(wide.split("/"), narrow.split("/")):
        if wide_level == "#":
            return True
        if narrow_level in (None, "#") or wide_level not in ("+", narrow_level):
            return False
    return True


def widest(filters: Set[str]) -> set[str]:
    """The filters that no other covers. A broker may send a copy for each filter that matches."""
    with_wildcards = [wide for wide in filters if "+" in wide or "#" in wide]

    def is_covered(narrow: str) -> bool:
        return any(wide != narrow and covers(wide, narrow) for wide in with_wildcards)

    return {topic_filter for topic_filter in filters if not is_covered(topic_filter)}
