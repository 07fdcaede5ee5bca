#!/usr/bin/env python3
"""Loads a page in headless Chromium, at laptop and phone width, in light and dark.

Fails on a console error, a request for anything but the page, a broken link, a page wider than
the screen, chart text that is cut off, a header that does not sort its table, or a request's time
in the first chart that is not what results.json gives.

With --criterion, checks a folder of criterion's pages instead: every link and picture, the lines
and violins in each chart, and that the index fits a laptop's screen.
Needs chromium and chromedriver on PATH.
"""

import argparse
import base64
import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

SCREENS = {"laptop": (1366, 768), "phone": (360, 740)}
MOST_LINES, MOST_VIOLINS = 8, 16
PICTURE_HEIGHT = 1500
PATIENCE_SECONDS = 120

LINKS = "return [...document.querySelectorAll('a[href]')].map((a) => a.getAttribute('href'))"
UNFOLD = "document.querySelectorAll('details').forEach((it) => { it.open = true; })"
CUT_OFF_TEXT = """
    return [...document.querySelectorAll('svg text')].filter((text) => {
        const [box, frame] = [text, text.ownerSVGElement].map((it) => it.getBoundingClientRect());
        return box.width > 0 && (box.left < frame.left - 1 || box.right > frame.right + 1
            || box.top < frame.top - 1 || box.bottom > frame.bottom + 1);
    }).map((text) => text.textContent)"""
PICTURE = """
    return [...document.querySelectorAll('main > figure .wide text')].map((it) => it.textContent)"""
# Defines state(header): the order that it announces, and its column's keys from the top down.
STATE = """
    const state = (header) => [header.getAttribute('aria-sort'),
        [...header.closest('table').querySelectorAll('tbody tr:not(.limit)')].map((row) => {
            const cell = row.cells[header.cellIndex];
            return 'key' in cell.dataset ? Number(cell.dataset.key) : cell.textContent.trim();
        })];"""
CLICK_EVERY_HEADER_TWICE = STATE + """
    return [...document.querySelectorAll('.scroll thead th')].map((header) =>
        [header.textContent, ...[1, 2].map(() => (header.click(), state(header)))])"""


class Browser:
    """The few WebDriver commands that the check needs."""

    def __init__(self, port, profile):
        # The driver is on this machine, so no proxy may come between.
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.url = f"http://127.0.0.1:{port}/session"
        flags = ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--disable-quic",
                 "--no-first-run", "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND",
                 "--hide-scrollbars", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        options = {"binary": find("chromium", "chromium-browser", "google-chrome"), "args": flags}
        wanted = {"goog:chromeOptions": options,
                  "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"}}
        self.url += "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

    def call(self, path, body=None, method="POST"):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, method=method)
        try:
            with self.opener.open(request, timeout=PATIENCE_SECONDS) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            sys.exit(f"error: chromedriver: {json.load(error)['value']['message']}")

    def run(self, script, *arguments):
        return self.call("/execute/sync", {"script": script, "args": arguments})

    def devtools(self, command, **parameters):
        return self.call("/goog/cdp/execute", {"cmd": command, "params": parameters})

    def take_log(self, kind):
        return self.call("/se/log", {"type": kind})


def find(*names):
    return next(filter(None, map(shutil.which, names)), None) or sys.exit(
        f"error: {names[0]} is not on PATH; on Debian, install chromium and chromium-driver")


def announced_port(log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        if started := re.search(r"successfully on port (\d+)\.", log.read_text()):
            return started[1]
        time.sleep(0.05)
    sys.exit(f"error: chromedriver did not start: {log.read_text()}")


@contextlib.contextmanager
def open_browser():
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        log = stack.enter_context(open(scratch / "log", "w"))
        driver = subprocess.Popen([find("chromedriver"), "--port=0"], stdout=log, stderr=log)
        stack.callback(driver.wait)
        stack.callback(driver.terminate)
        browser = Browser(announced_port(scratch / "log"), scratch / "profile")
        stack.callback(browser.call, "", method="DELETE")
        yield browser


def load(browser, page, size, scheme):
    browser.call("/url", {"url": "about:blank"})
    browser.take_log("browser")
    browser.take_log("performance")
    browser.devtools("Emulation.setDeviceMetricsOverride",
                     width=size[0], height=size[1], deviceScaleFactor=1, mobile=False)
    browser.devtools("Emulation.setEmulatedMedia",
                     features=[{"name": "prefers-color-scheme", "value": scheme}])
    browser.call("/url", {"url": page.as_uri()})


def log_faults(browser, page):
    for entry in browser.take_log("browser"):
        if entry["level"] in ("SEVERE", "WARNING"):
            yield f"console: {entry['message']}"
    events = (json.loads(entry["message"])["message"] for entry in browser.take_log("performance"))
    urls = [event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"]
    own = browser.run("return location.href")
    if own not in urls:
        yield f"the browser did not log the request for {page.name}, so it may have missed others"
    yield from (f"request: {url}" for url in urls if url != own and not url.startswith("data:"))


def link_faults(browser, page):
    anchors = {"top", *browser.run("return [...document.querySelectorAll('[id]')].map((it) => it.id)")}
    for link in browser.run(LINKS):
        parts = urllib.parse.urlsplit(link)
        target = (page.parent / urllib.parse.unquote(parts.path)).resolve()
        if parts.scheme or parts.netloc or not target.is_relative_to(page.parent):
            yield f"link out of the folder: {link}"
        elif not (target.is_file() if parts.path else parts.fragment in anchors):
            yield f"broken link: {link}"


def layout_faults(browser, width):
    needed = browser.run("return document.documentElement.scrollWidth")
    if needed > width:
        yield f"the page is {needed} pixels wide on a screen of {width}"
    yield from (f"chart text is cut off: {text}" for text in browser.run(CUT_OFF_TEXT))


def sorts(first, second):
    """Whether two clicks gave the two orders. Collation is the browser's, so words need only turn."""
    by_order = {order: [key for key in keys if key != ""] for order, keys in (first, second)}
    if set(by_order) != {"ascending", "descending"}:
        return False
    rising, falling = by_order["ascending"], by_order["descending"]
    if any(isinstance(key, str) for key in rising):
        return rising == falling[::-1]
    return rising == sorted(rising) == falling[::-1]


def sorting_faults(browser):
    headers = browser.run("return [...document.querySelectorAll('.scroll thead th')]")
    if not headers:
        yield "the page has no table to sort"
        return
    # With the pointer once, to know that nothing covers a header. By script for all, for speed.
    browser.run("arguments[0].scrollIntoView({block: 'center'})", headers[0])
    browser.call(f"/element/{next(iter(headers[0].values()))}/click", {})
    if not browser.run(STATE + "return state(arguments[0])[0]", headers[0]):
        yield "a click on the first header does nothing"
    for title, first, second in browser.run(CLICK_EVERY_HEADER_TWICE):
        if not sorts(first, second):
            yield f"a click on the header “{title}” does not sort"


def stored_times(folder):
    """The nanoseconds per request of `pool/habits`, for each thread count, the slowest first."""
    run, times = json.loads((folder / "results.json").read_text()), {}
    while run:
        for row in run["measurements"]:
            if (row["group"], row["workload"]) == ("pool", "habits"):
                cores = min(row["threads"], run["machine"]["usable_cores"])
                times.setdefault(row["threads"], []).append(cores * 1e9 / row["ops_per_sec"])
        run = run.get("companion")
    return [sorted(it, reverse=True) for it in times.values()]


def picture_faults(browser, page):
    stored = stored_times(page.parent) if (page.parent / "results.json").is_file() else []
    figures = (re.match(r"\s*([\d,.]+) ns", text) for text in browser.run(PICTURE))
    shown = sorted((float(it[1].replace(",", "")) for it in figures if it), reverse=True)
    agrees = lambda times: len(times) == len(shown) and all(abs(a - b) <= 1 for a, b in zip(times, shown))
    if (stored or shown) and not any(map(agrees, stored)):
        yield f"the first chart has {shown} ns per request, and results.json {stored}"


def save_pictures(browser, stem, width):
    stem.parent.mkdir(parents=True, exist_ok=True)
    height = browser.run("return document.documentElement.scrollHeight")
    for number, top in enumerate(range(0, height, PICTURE_HEIGHT)):
        clip = {"x": 0, "y": top, "width": width, "height": min(PICTURE_HEIGHT, height - top), "scale": 1}
        picture = browser.devtools("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
        Path(f"{stem}-{number}.png").write_bytes(base64.b64decode(picture["data"]))


def faults(browser, page, pictures):
    for screen, size in SCREENS.items():
        for scheme in ("light", "dark"):
            load(browser, page, size, scheme)
            if pictures:
                save_pictures(browser, pictures / f"{screen}-{scheme}", size[0])
            browser.run(UNFOLD)
            yield from (f"{screen}: {fault}" for fault in layout_faults(browser, size[0]))
            if (screen, scheme) == ("laptop", "light"):
                yield from link_faults(browser, page)
                yield from picture_faults(browser, page)
                yield from sorting_faults(browser)
            yield from log_faults(browser, page)


def criterion_chart_faults(home):
    charts = sorted(home.glob("**/lines*.svg"))
    if not charts:
        yield "there is no line chart to check: run at two thread counts or more"
    for chart in charts:
        svg = chart.read_text()
        lines = re.findall(r'<polyline [^>]*stroke="(#\w+)" stroke-width="2"', svg)
        legend = re.findall(r'<rect [^>]*fill="(#\w+)"', svg.partition("<g transform")[2])
        if not 0 < len(set(lines)) == len(lines) <= MOST_LINES or legend != lines:
            yield f"{chart}: its lines are {lines}, and its legend is {legend}"
    for chart in home.glob("*/*/report/violin.svg"):
        violins = len(re.findall(r"^[a-z0-9-]+/\d+$", chart.read_text(), re.MULTILINE))
        if chart.parent.parent.name.isdigit() and not 0 < violins <= MOST_VIOLINS:
            yield f"{chart}: it has {violins} violins"


def criterion_faults(browser, index):
    home = index.parent.parent
    yield from criterion_chart_faults(home)
    targets = {}
    for page in home.glob("**/index.html"):
        html = page.read_text()
        links = re.findall(r'(?:href|src)="(?!https:|data:|#)([^"]+)"', html)
        targets[page] = {(page.parent / urllib.parse.unquote(it)).resolve() for it in links}
        yield from (f"{page}: broken link to {it}" for it in targets[page] if not it.is_file())
        if "_per-miss" in str(page.relative_to(home)) and ("Throughput" in html or "floor" not in html):
            yield f"{page}: it shows a throughput, or does not explain `floor`"
    within_two_clicks = {index, *targets[index]}.union(*(targets.get(it, ()) for it in targets[index]))
    yield from (f"{it}: the index does not lead to it" for it in targets.keys() - within_two_clicks)
    load(browser, index, SCREENS["laptop"], "light")
    yield from layout_faults(browser, SCREENS["laptop"][0])
    yield from log_faults(browser, index)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="a report's folder, or an HTML file")
    parser.add_argument("--pictures", type=Path, metavar="DIR", help="save screenshots here")
    parser.add_argument("--criterion", action="store_true", help="the folder is criterion's")
    arguments = parser.parse_args()
    index = "report/index.html" if arguments.criterion else "index.html"
    page = (arguments.page / index if arguments.page.is_dir() else arguments.page).resolve()
    if not page.is_file():
        parser.error(f"{page} does not exist")
    with open_browser() as browser:
        checked = criterion_faults(browser, page) if arguments.criterion else faults(browser, page, arguments.pictures)
        found = list(dict.fromkeys(checked))
    for fault in found:
        print(f"{page}: {fault}", file=sys.stderr)
    if not found:
        print(f"{page}: passed")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
