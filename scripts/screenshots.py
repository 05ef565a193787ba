"""Draw the README's pictures from the demo. It needs Chromium and poppler."""

import io
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).parent.parent / "docs" / "images"
REPORT = "/reports/management.pdf"
PUMP = "MAIN-1"


def _tool(*names: str) -> str:
    found = next(filter(None, map(shutil.which, names)), None)
    return found or sys.exit(f"{names[0]} is not installed")


@contextmanager
def _demo() -> Iterator[str]:
    """Its address, once it is served."""
    command = [sys.executable, "-m", "assetapp", "demo", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as demo:
        try:
            words = (word for line in demo.stderr or () for word in line.split())
            address = next((word for word in words if word.startswith("http://")), None)
            yield address or sys.exit("The demo did not start")
        finally:
            demo.terminate()


def _save(name: str, png: bytes) -> None:
    """With a palette, which makes it a third of the size."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    small = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)


def _shoot(page: Page, name: str) -> None:
    page.wait_for_load_state("networkidle")
    _save(name, page.screenshot())


def main() -> None:
    chromium = _tool("chromium", "chromium-browser", "google-chrome")
    pdftoppm = _tool("pdftoppm")
    IMAGES.mkdir(exist_ok=True)
    with _demo() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--no-proxy-server"])
        page = browser.new_page(
            base_url=address, locale="en", viewport={"width": 1200, "height": 1180}
        )
        page.goto("/")
        page.get_by_role("button", name="Planner").click()
        page.wait_for_url("/")
        _shoot(page, "dashboard")
        page.goto(f"/search?q={PUMP}")
        _shoot(page, "pump")
        page.set_viewport_size({"width": 360, "height": 740})
        page.goto(f"{page.url}/inspect")
        _shoot(page, "inspection")
        command = [pdftoppm, "-png", "-singlefile", "-scale-to", "900", "-"]
        pdf = page.request.get(REPORT, fail_on_status_code=True, timeout=300_000).body()
        _save("report", subprocess.run(command, input=pdf, capture_output=True, check=True).stdout)


if __name__ == "__main__":
    main()
