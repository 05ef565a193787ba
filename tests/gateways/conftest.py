import pytest
from hypothesis.internal.cache import LRUCache
from hypothesis.internal.conjecture import providers


@pytest.fixture
def same_examples(monkeypatch):
    """Has Hypothesis make the same examples whichever tests ran before.

    Even with a seed, it mixes in the constants of every module of ours that has been imported.
    """
    monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)
    monkeypatch.setattr(providers, "CONSTANTS_CACHE", LRUCache(1024))
