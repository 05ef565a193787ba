"""Every link within the manual leads somewhere, and every page can be reached."""

import re

import pytest

from tests.manual.pages import PAGES, ROOT, prose_in, read


def links_in(page):
    """The file and the anchor of each relative link and picture. The anchor may be empty."""
    prose = prose_in(read(page))
    targets = re.findall(r"\]\(([^)]+)\)", prose) + re.findall(r'src="([^"]+)"', prose)
    links = []
    for target in targets:
        if "://" in target:
            continue
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        links.append((file.resolve(), anchor))
    return links


def anchors_in(page):
    """GitHub's anchor for each heading: lower case, with no punctuation and hyphens for spaces."""
    headings = re.findall(r"^#+ (.+)$", prose_in(read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_their_anchors_resolve(page):
    broken = []
    for file, anchor in links_in(page):
        if not file.exists():
            broken.append(str(file))
        elif anchor and anchor not in anchors_in(file):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def test_every_page_is_listed_in_the_readme_or_the_index_of_the_reference():
    readme = ROOT / "README.md"
    index = ROOT / "docs" / "reference" / "README.md"
    listed = {file for file, _anchor in links_in(readme) + links_in(index)}
    assert [page for page in PAGES if page.resolve() not in listed] == [readme]
