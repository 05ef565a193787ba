"""Using a study's page, and a catalogue whose curves are easy to work by hand."""

from tests.support import Page, pdf_pages

# Each head is a parabola, H = H0 - k Q², and each efficiency peaks at 20 m³/h.
CATALOGUE = (
    "model,impeller [mm],speed [rpm],price,flow [m3/h],head [m],efficiency [%],npshr [m]\n"
    + "".join(
        f"{model},200,2900,{price},{q},{h0 - k * q**2},{peak * q / 20 * (2 - q / 20)},{npshr}\n"
        for model, price, h0, k, peak, npshr in [
            ("Good", 2000, 80, 0.025, 70, 2),
            ("Cheap", 1500, 80, 0.025, 50, 2),
            ("Thirsty", 1000, 80, 0.025, 70, 7),
            ("Small", 900, 40, 0.0125, 70, 2),
        ]
        for q in range(0, 33, 4)
    )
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
    found = (
        [" ".join(part.text.split()) for part in one.find_all("div")]
        for one in page.html.select(".tile")
    )
    return {label: " | ".join(rest) for label, *rest in found}


def link(page, text):
    return next(one["href"] for one in page.html.select("main a") if one.text.strip() == text)
