"""Topic filters, in which `+` stands for one level and a last `#` for any number."""

import re
from collections.abc import Set
from itertools import zip_longest

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

LONGEST_FILTER = 200
_FILTER = re.compile(r"((\+|[^/+#]*)/)*(\+|#|[^/+#]*)")


def check_filter(text: str) -> None:
    """A broker answers a malformed filter by hanging up, so none may reach it."""
    if not (0 < len(text) <= LONGEST_FILTER and text.isprintable() and _FILTER.fullmatch(text)):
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
    for ours, theirs in zip_longest(wide.split("/"), narrow.split("/")):
        if ours == "#":
            return True
        if theirs in (None, "#") or ours not in ("+", theirs):
            return False
    return True


def widest(filters: Set[str]) -> set[str]:
    """Without those that another covers, as a broker may send a copy for each that matches."""
    wild = [one for one in filters if "+" in one or "#" in one]
    return {one for one in filters if not any(one != wide and covers(wide, one) for wide in wild)}
