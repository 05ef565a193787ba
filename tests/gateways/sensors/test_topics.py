from itertools import product

import pytest
from paho.mqtt.client import topic_matches_sub

from assetapp.core.errors import RefusedError
from assetapp.gateways.sensors.topics import check_filter, covers, widest


def paths(levels, max_depth):
    depths = range(1, max_depth + 1)
    return ["/".join(path) for depth in depths for path in product(levels, repeat=depth)]


def test_covering_agrees_with_pahos_matching():
    filters = ["#", *paths("ab+", 2), *(f"{path}/#" for path in paths("ab+", 2))]
    matched = {f: {t for t in paths("abc", 4) if topic_matches_sub(f, t)} for f in filters}
    for wide, narrow in product(filters, repeat=2):
        # These match the same topics, and only one of them may be dropped for the other.
        if (wide, narrow) != ("+/#", "#"):
            assert covers(wide, narrow) == (matched[wide] >= matched[narrow]), (wide, narrow)


def test_only_covered_filters_are_dropped():
    assert widest({"a/#", "a", "a/b", "b/+", "b/c", "b/c/d"}) == {"a/#", "b/+", "b/c/d"}
    assert widest({"#", "+/#"}) == {"#"}


@pytest.mark.parametrize("text", ["", "a/#/b", "a#", "a/b+", "a\x85", "a" * 201, "$share/g/a"])
def test_a_filter_that_a_broker_would_hang_up_on_is_refused(text):
    with pytest.raises(RefusedError):
        check_filter(text)
