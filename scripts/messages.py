"""Bring the Spanish catalogue in line with the source: `python scripts/messages.py`."""

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
SPANISH = ROOT / "assetapp" / "translations" / "es.po"
_PLAIN_MARKERS = ("_", "_l", "N_")
_CONTEXT_MARKERS = ("pgettext", "lazy_pgettext")
_OPTIONS = {"trimmed": "true", "silent": "false"}
Marked = Iterator[tuple[int, Any, str | None]]  # the line, the message and its context


def _in_python(path: Path) -> Marked:
    """Read the syntax tree, as Babel misses calls within f-strings."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            name = node.func.id
            texts: list[Any] = [
                argument.value for argument in node.args if isinstance(argument, ast.Constant)
            ]
            if name in _PLAIN_MARKERS and texts:
                yield node.lineno, texts[0], None
            elif name in _CONTEXT_MARKERS and len(texts) >= 2:
                yield node.lineno, texts[1], texts[0]
            elif name == "ngettext" and len(texts) >= 2:
                yield node.lineno, tuple(texts[:2]), None


def _in_template(path: Path) -> Marked:
    with path.open("rb") as file:
        found = extract("jinja2.ext:babel_extract", file, options=_OPTIONS)
        yield from ((line, message, context) for line, message, _notes, context in found)


def marked() -> Catalog:
    """Every message that the source marks for translation."""
    found = Catalog(locale="es", project="assetapp", fuzzy=False)
    for pattern, read in (("assetapp/**/*.py", _in_python), ("templates/**/*.html", _in_template)):
        for path in sorted(ROOT.glob(pattern)):
            for line, message, context in read(path):
                place = path.relative_to(ROOT).as_posix(), line
                found.add(message, locations=[place], context=context)
    return found


def forms(text: str | Sequence[str] | None) -> list[str]:
    """A message's one text, or its singular and plural."""
    return [text or ""] if isinstance(text, str | None) else list(text)


def spanish() -> Catalog:
    with SPANISH.open("rb") as file:
        return read_po(file)


def save(catalog: Catalog) -> None:
    with SPANISH.open("wb") as file:
        write_po(file, catalog, width=0, no_location=True, sort_output=True, ignore_obsolete=True)


if __name__ == "__main__":
    catalog = spanish()
    catalog.update(marked(), no_fuzzy_matching=True, update_creation_date=False)
    save(catalog)
    missing = sum(not all(forms(message.string)) for message in catalog)
    print(f"{SPANISH.relative_to(ROOT)}: {missing} to translate")
