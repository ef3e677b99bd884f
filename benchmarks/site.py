"""How long the explorer takes to build, and its largest pages to open.

python benchmarks/site.py HOME [--no-build]

Chromium is the one that CHROMIUM names, or else the one on PATH.
"""

import argparse
import os
import shutil
import statistics
import time

from playwright.sync_api import sync_playwright

from ildb.explorer import build_site
from ildb.home.database import connect
from ildb.home.folder import Home

RUNS = 3
OFF_THE_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]

# Ends when the first property's charts have been painted. Those below the screen are held back,
# or their CPU time would be counted too.
STOPWATCH = """
window.opened = new Promise((resolve) => {
  new MutationObserver(() => {
    if (!document.querySelector(".charts[aria-busy='false']")) return;
    window.pause = () => new Promise(() => {});
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  }).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
});
"""


def time_build(home):
    wall, cpu = time.perf_counter(), time.process_time()
    build_site(home)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    sizes = [path.stat().st_size for path in home.site.rglob("*") if path.is_file()]
    print(f"build: {wall:.1f} s, {cpu:.1f} CPU s; {len(sizes):,} files, {sum(sizes) / 1e6:.0f} MB")


def time_opening(browser, address, liquid_id, from_first_page):
    """Seconds on the clock, and CPU seconds of the page's thread."""
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.add_init_script(STOPWATCH)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def thread_time():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(item["value"] for item in metrics if item["name"] == "ThreadTime")

    start = cpu = 0
    if from_first_page:
        page.goto(address)
        page.wait_for_selector("[data-ready]")
        page.evaluate("loadCatalog().then(loadPlotly)")
        cpu = thread_time()
        start = page.evaluate(
            "id => (location.hash = `#/liquid/${id}`, performance.now())", liquid_id
        )
    else:
        page.goto(f"{address}#/liquid/{liquid_id}", wait_until="commit")
    wall = (page.evaluate("opened") - start) / 1000
    cpu = thread_time() - cpu
    page.close()
    return wall, cpu


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("home", type=Home.locate)
    parser.add_argument("--no-build", action="store_true")
    arguments = parser.parse_args()
    home = arguments.home
    if not arguments.no_build:
        time_build(home)
    with connect(home) as connection:
        liquids = connection.execute(
            "SELECT liquid_id, coalesce(abbreviation, name), n_measurements FROM liquids "
            "ORDER BY n_measurements DESC, liquid_id"
        ).fetchall()
    measured = [row for row in liquids if row[2]]
    address = (home.site / "index.html").as_uri()
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFF_THE_NETWORK)
        for liquid_id, label, n in (*measured[:2], measured[len(measured) // 2]):
            for route, from_first_page in (("from the first page", True), ("in a new tab", False)):
                runs = [
                    time_opening(browser, address, liquid_id, from_first_page) for _ in range(RUNS)
                ]
                wall, cpu = (statistics.median(column) for column in zip(*runs, strict=True))
                print(f"{label}, {n:,} points, {route}: {wall:.2f} s, {cpu:.2f} CPU s")


if __name__ == "__main__":
    main()
