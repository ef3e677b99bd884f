"""How long the explorer takes to build and its pages to open, and whether its numbers agree.

python benchmarks/site.py HOME [--no-build] [--runs N]

Chromium is the one that CHROMIUM names, or else the one on PATH.
"""

import argparse
import statistics
import sys
from pathlib import Path

from homes import current_home, query, sources
from measuring import ILDB, measure
from playwright.sync_api import sync_playwright
from recording import recording

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from site_agreement import agreement

from exploring import CHROMIUM, OFF_THE_NETWORK, watched

# Ends when a page is ready, or its first charts are painted. Those below the screen are held back.
STOPWATCH = """
window.whenOpen = () => new Promise((resolve) => {
  const watcher = new MutationObserver(() => {
    if (document.querySelector(".charts[aria-busy='false'] .js-plotly-plot"))
      window.pause = () => new Promise(() => {});
    else if (!document.querySelector("[data-ready]")) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  });
  watcher.observe(document, { subtree: true, attributeFilter: ["aria-busy", "data-ready"] });
});
window.firstOpened = whenOpen();
"""
FOLLOW_A_LINK = """async (path) => {
  await loadCatalog().then(loadPlotly);
  delete document.querySelector("[data-ready]").dataset.ready;
  const [opened, start] = [whenOpen(), performance.now()];
  location.hash = `#/${path}`;
  return (await opened) - start;
}"""

BY_SIZE = "SELECT {0} AS id FROM {1} GROUP BY {0} ORDER BY count(*) DESC, id"
LIQUIDS = BY_SIZE.format("liquid_id", "measurements")
SYSTEMS = BY_SIZE.format(
    "system_id", "mixture_measurements JOIN systems USING (system_id) WHERE n_components = {}"
)
COMPONENTS = BY_SIZE.format("component_2", "mixture_recommended WHERE component_2 NOT LIKE 'il-%'")


def pages_to_time(home):
    """Of each kind, the heaviest."""
    liquids, binaries, ternaries, components = (
        query(home, text)["id"].tolist()
        for text in (LIQUIDS, SYSTEMS.format(2), SYSTEMS.format(3), COMPONENTS)
    )
    paths = {
        "The most measured liquid": f"liquid/{liquids[0]}/density",
        "The median liquid": f"liquid/{liquids[len(liquids) // 2]}",
        "The calculator, for a mixture": f"liquid/{liquids[0]}?with={components[0]}&amount=0.1",
        "The list of mixtures": "mixtures",
        "The most measured binary": binaries and f"system/{binaries[0]}",
        "The most measured ternary": ternaries and f"system/{ternaries[0]}",
        "The commonest solvent": f"component/{components[0]}",
        "Comparing five liquids": f"compare?liquids={','.join(liquids[:5])}",
        "The screen": "screen",
        "The map, with every ion": "map?ions=all",
        "The models": "models",
        "The model `learned`, on density": "model/learned/density",
        "The audit": "audit",
        "The sources": "sources",
    }
    return {name: path for name, path in paths.items() if path}


def time_build(home, results):
    run = measure(ILDB, "report", "--no-open", "--home", home.root, memory=True)
    sizes = [path.stat().st_size for path in home.site.rglob("*") if path.is_file()]
    results.note(
        build_seconds=run.seconds, build_gb=run.peak_gb, n_files=len(sizes), mb=sum(sizes) / 1e6
    )


def time_opening(browser, home, first, then=None):
    """In a new tab: the seconds to open the page `first`, and then to follow a link."""
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.add_init_script(STOPWATCH)
    page.goto(f"{(home.site / 'index.html').as_uri()}#/{first}", wait_until="commit")
    times = [page.evaluate("firstOpened"), then and page.evaluate(FOLLOW_A_LINK, then)]
    page.close()
    return [ms and ms / 1000 for ms in times]


def time_pages(browser, home, runs, results):
    firsts, linked, rows = [], [], []
    for name, path in pages_to_time(home).items():
        tabs = [time_opening(browser, home, "", path) for _ in range(runs)]
        first, then = zip(*tabs, strict=True)
        firsts += first
        linked.append(statistics.median(then))
        rows.append([name, f"{linked[-1]:.2f}", f"{time_opening(browser, home, path)[0]:.2f}"])
    results.table("pages", ["Page", "From the first page, s", "In a new tab, s"], rows)
    results.note(first_seconds=statistics.median(firsts), slowest_seconds=max(linked), runs=runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("home", type=current_home)
    parser.add_argument("--no-build", action="store_true", help="use the site that the home has")
    parser.add_argument("--runs", type=int, default=3, help="how often to follow each link")
    arguments = parser.parse_args()
    home = arguments.home
    code = ["ildb/explorer", "ildb/analysis", "benchmarks/site_agreement.py"]
    with recording("site", inputs=sources(home), code=code) as results, sync_playwright() as driver:
        if not arguments.no_build:
            time_build(home, results)
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=OFF_THE_NETWORK)
        results.note(chromium=browser.version.split(".")[0])
        time_pages(browser, home, arguments.runs, results)
        with watched(browser, home.site.as_uri()) as page:
            rows = agreement(page, home)
        columns = ["The page's", "Against", "Compared", "Differing", "Largest relative gap"]
        results.table("agreement", columns, rows)


if __name__ == "__main__":
    main()
