"""The designer in Chromium: how soon it is usable, and how fast it follows a change."""

import shutil
import statistics
import subprocess
import sys
import time
from itertools import pairwise

from harness import against_pynrose, row, table, verdict
from playwright.sync_api import Page, sync_playwright

# From turning the pattern to the frame after the new floor's figures are shown.
FOLLOW = """async (degrees) => {
    const slider = document.querySelector("[type=range]");
    const shown = new Promise((done) =>
        new MutationObserver(done).observe(document.querySelector("#facts"), { childList: true }));
    const start = performance.now();
    slider.value = degrees;
    slider.dispatchEvent(new Event("input"));
    await shown;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - start) / 1000;
}"""
RECORD = """() => {
    window.times = [];
    requestAnimationFrame(function next(now) {
        times.push(now / 1000);
        requestAnimationFrame(next);
    });
}"""


def frames_in_a_drag(page: Page) -> list[float]:
    page.mouse.move(700, 500)
    page.mouse.down()
    page.evaluate(RECORD)
    page.mouse.move(900, 400, steps=120)
    times = page.evaluate("times")
    page.mouse.up()
    return [later - earlier for earlier, later in pairwise(times)]


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page, start = browser.new_page(viewport={"width": 1360, "height": 850}), time.perf_counter()
    command = [sys.executable, "-m", "quasitile.cli", "design", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        page.goto(server.stdout.readline())
        page.locator("#facts b").first.wait_for()
        found = [("from the command to the first floor", time.perf_counter() - start, 2.0)]
        page.get_by_role("button", name="Next: Pattern").click()
        for family in ("Penrose rhombs", "Spectres"):
            page.get_by_role("button", name=family).click()
            page.wait_for_timeout(2500)
            changes = [page.evaluate(FOLLOW, degrees) for degrees in range(1, 21)]
            found.append((f"{family}: a change, slowest of 20", max(changes), 0.15))
            frame = statistics.quantiles(frames_in_a_drag(page), n=20)[-1]
            found.append((f"{family}: a frame of a drag, 95th percentile", frame, 0.034))
        server.terminate()

table("the example bathroom", "milliseconds", "peer times", "target")
for name, seconds, most in found:
    row(
        name,
        f"{1000 * seconds:.0f}",
        against_pynrose(seconds),
        verdict(f"{most} s", seconds < most),
    )
