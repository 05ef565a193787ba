"""Finding an address for each of the demo's pages."""

import html
import io
import re
from collections import Counter, deque
from urllib.parse import urlsplit

from sqlmodel import Session, select

from assetapp.plant.assets.models import Asset, AssetType

# They give a file, data or only a redirect. Any other route that takes GET has to be reached.
NOT_PAGES = {
    *("static", "bootstrap.static", "plotly", "offline_worker", "jobs.healthz"),
    *("overview.file", "inspecting.scanned", "waveforms.original", "studies.replacement"),
}
FILE_RULE = re.compile(r"\.(pdf|csv|ics|inp|json|<ending>)$")


def rule_of(app, address):
    return app.url_map.bind("localhost").match(urlsplit(address).path, return_rule=True)[0]


def add_what_the_demo_lacks(demo, admin):
    """Returns the addresses that no link, or only a distant one, leads to."""
    with Session(demo.extensions["engine"]) as session:
        route = session.exec(select(Asset.id).where(Asset.type == AssetType.ROUTE)).first()
    admin.submit("/notices/destinations/new", user_id=1)
    admin.submit("/sensors/mappings/new", topic="a/flow", asset_id=1, header="flow [L/s]")
    file = io.BytesIO(b"time,asset,flow [m3/h]\n2026-01-01 08:00,MAIN-1,50"), "flows.csv"
    review = admin.submit("/import", kind="readings", file=file).path
    return [
        *("/search?q=p", review, f"/routes/{route}/stops", "/networks/1/link"),
        *("/orders/1/comment", "/orders/1/parts/1/return", "/assets/1"),
    ]


def addresses(demo, admin, waiting, per_route=5, seeing=lambda _page: None):
    """The first address that opens for each route. It follows a few links to each."""
    waiting = deque(waiting)
    address_by_route = {}
    queued_by_route = Counter()
    seen_paths = set()
    while waiting:
        address = waiting.popleft()
        response = admin.client.get(address)
        assert response.status_code in (200, 302), address
        if response.status_code == 302:
            continue
        seeing(response.text)
        address_by_route.setdefault(rule_of(demo, address).rule, address)
        for link in map(html.unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', response.text)):
            path = urlsplit(link).path
            if path in seen_paths:
                continue
            seen_paths.add(path)
            rule = rule_of(demo, link)
            if is_page(rule) and queued_by_route[rule.rule] < per_route:
                queued_by_route[rule.rule] += 1
                waiting.append(link)
    return list(address_by_route.values())


def is_page(rule):
    return "GET" in rule.methods and not (rule.endpoint in NOT_PAGES or FILE_RULE.search(rule.rule))
