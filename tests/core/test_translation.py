import re

import pytest

from scripts.messages import forms, marked, spanish


@pytest.fixture(scope="module")
def catalogue():
    return {(one.context, one.id): one for one in spanish() if one.id}


def test_every_message_is_translated_and_none_is_left_over(catalogue):
    wanted = {(one.context, one.id) for one in marked() if one.id}
    done = {key for key, one in catalogue.items() if all(forms(one.string)) and not one.fuzzy}
    assert wanted == done, "Run scripts/messages.py, and translate what it adds."


def test_translations_keep_their_placeholders(catalogue):
    def marks(texts):
        return [set(re.findall(r"%\(\w+\)[a-z]|%%", text)) for text in forms(texts)]

    assert [key for key, one in catalogue.items() if marks(one.id) != marks(one.string)] == []
