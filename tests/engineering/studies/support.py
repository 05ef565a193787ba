"""Using a study's page, and a catalogue whose curves are easy to work by hand."""

from tests.support.files import pdf_pages
from tests.support.visitor import Page


def curve_rows(model, *, price, shutoff_m, k, peak_percent, npshr_m):
    """The head is a parabola, H = H0 - k Q², and the efficiency peaks at 20 m³/h."""
    rows = ""
    for flow in range(0, 33, 4):
        head = shutoff_m - k * flow**2
        efficiency = peak_percent * flow / 20 * (2 - flow / 20)
        rows += f"{model},200,2900,{price},{flow},{head},{efficiency},{npshr_m}\n"
    return rows


CATALOGUE = (
    "model,impeller [mm],speed [rpm],price,flow [m3/h],head [m],efficiency [%],npshr [m]\n"
    + curve_rows("Good", price=2000, shutoff_m=80, k=0.025, peak_percent=70, npshr_m=2)
    + curve_rows("Cheap", price=1500, shutoff_m=80, k=0.025, peak_percent=50, npshr_m=2)
    + curve_rows("Thirsty", price=1000, shutoff_m=80, k=0.025, peak_percent=70, npshr_m=7)
    + curve_rows("Small", price=900, shutoff_m=40, k=0.0125, peak_percent=70, npshr_m=2)
)


def form_of(page):
    return page.html.select_one("main form.panel")


def calculate(visitor, page, **typed):
    page = visitor.open(page) if isinstance(page, str) else page
    return visitor.submit(page, form_of(page)["action"], **typed)


def save(visitor, page, **typed):
    page = visitor.open(page) if isinstance(page, str) else page
    form = form_of(page)
    return visitor.post(form.select_one("[formaction]")["formaction"], visitor.filled(form) | typed)


def printed(visitor, page, **typed):
    form = form_of(page)
    response = visitor.client.post(form["action"], data=visitor.filled(form) | typed | {"print": 1})
    assert response.mimetype == "application/pdf", Page(response).text
    return pdf_text(response.data)


def pdf_text(content):
    return " ".join(" ".join(pdf_pages(content)).split())


def tiles(page):
    """Each label with its value and note."""
    by_label = {}
    for tile in page.html.select(".tile"):
        label, *rest = (" ".join(part.text.split()) for part in tile.find_all("div"))
        by_label[label] = " | ".join(rest)
    return by_label


def link(page, text):
    return next(
        anchor["href"] for anchor in page.html.select("main a") if anchor.text.strip() == text
    )
