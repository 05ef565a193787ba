import re

import pytest

from scripts.messages import forms, marked, spanish


@pytest.fixture(scope="module")
def catalogue():
    return {(entry.context, entry.id): entry for entry in spanish() if entry.id}


def test_every_message_is_translated_and_none_is_left_over(catalogue):
    wanted = {(entry.context, entry.id) for entry in marked() if entry.id}
    done = {key for key, entry in catalogue.items() if all(forms(entry.string)) and not entry.fuzzy}
    assert wanted == done, "Run scripts/messages.py, and translate what it adds."


def test_translations_keep_their_placeholders(catalogue):
    def placeholders(texts):
        return [set(re.findall(r"%\(\w+\)[a-z]|%%", text)) for text in forms(texts)]

    for key, entry in catalogue.items():
        assert placeholders(entry.id) == placeholders(entry.string), key
