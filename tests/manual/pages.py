"""Reading the manual's Markdown."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]

_FENCED = re.compile(r"^ *```(?P<language>\w*)\n(?P<text>.*?)^ *```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    """A fenced block of a page, with the prose between it and the block before."""

    language: str
    text: str
    introduction: str


def read(page):
    return page.read_text(encoding="utf-8")


def blocks_in(markdown):
    blocks = []
    previous_end = 0
    for match in _FENCED.finditer(markdown):
        introduction = markdown[previous_end : match.start()]
        blocks.append(Block(match["language"], match["text"], introduction))
        previous_end = match.end()
    return blocks


def prose_in(markdown):
    """The text without its fenced blocks."""
    return _FENCED.sub("", markdown)


def code_spans_in(markdown):
    """Each piece of the prose that stands between backticks."""
    return re.findall(r"`([^`]+)`", prose_in(markdown))


def section(markdown, title):
    """The text under the second-level heading that ends with this title."""
    sections = markdown.split("\n## ")
    [text] = [text for text in sections if text.partition("\n")[0].endswith(title)]
    return text


def table_in(markdown):
    """The rows of the text's one table, each as its cells by their column's header."""
    lines = [line for line in markdown.splitlines() if line.startswith("|")]
    header, _rule, *rows = map(_cells, lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def _cells(line):
    return [cell.strip(" `") for cell in line.strip("|").split("|")]
