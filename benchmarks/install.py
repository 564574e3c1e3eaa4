"""From `make run` in a fresh clone to the model on screen, beside an earlier commit.

    python -m benchmarks.install [COMMIT]

It installs each of the two three times, so it needs the network, and is no part of `make bench`.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import psutil
from playwright.sync_api import Browser

from benchmarks.timing import duration, print_table
from tests.support.browsing import chromium, new_page
from tests.support.serving import ROOT, free_port, wait_for

RELEASE, ROUNDS = "b92977d", 3
_OURS = ("PYTHONPATH", "SIRLAB_CACHE", "SIRLAB_MIRROR")


def first_run(browser: Browser, commit: str) -> tuple[float, float, float]:
    """The seconds until the server listens, until any chart is drawn, and until the model's is."""
    settings = {name: value for name, value in os.environ.items() if name not in _OURS}
    settings |= {"SIRLAB_OFFLINE": "1", "STREAMLIT_SERVER_HEADLESS": "true"}
    port, page = free_port(), new_page(browser, [])
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
        start = time.perf_counter()
        make = subprocess.Popen(
            ["make", "run", f"ARGS=--port {port}"], cwd=folder, env=settings, stdout=subprocess.DEVNULL
        )
        try:
            if not wait_for(f"http://127.0.0.1:{port}/_stcore/health", make, seconds=600):
                raise RuntimeError(f"make run failed at {commit}")
            moments = [time.perf_counter()]
            page.goto(f"http://127.0.0.1:{port}", wait_until="commit")
            for selector in (".js-plotly-plot .trace", ".sl-sim .js-line"):
                page.wait_for_selector(selector, state="attached")
                moments.append(time.perf_counter())
        finally:
            page.close()
            if make.poll() is None:
                for process in psutil.Process(make.pid).children(recursive=True):
                    process.kill()
            make.wait()
    listening, chart, model = (moment - start for moment in moments)
    return listening, chart, model


def main(earlier: str = RELEASE) -> None:
    with chromium() as browser:
        rounds = [[first_run(browser, commit) for commit in ("HEAD", earlier)] for _ in range(ROUNDS)]
    rows = []
    for index, name in enumerate(["Listening", "The first chart", "The model's chart"]):
        now, before = (statistics.median(sides[side][index] for sides in rounds) for side in (0, 1))
        rows.append([name, duration(now), duration(before), f"{now / before:.2f}×"])
    print_table(["From make run to", "now", earlier, "ratio"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:2])
