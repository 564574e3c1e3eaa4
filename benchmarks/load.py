"""A lecture hall on one server, over Streamlit's own websocket protocol on loopback.

In each round 200 visitors open one link within 30 seconds and stay; 20 go on to fit a region each; one
asks for the heaviest work allowed. Visitors fetch the page, but not its scripts. In one more round,
someone in a real browser also uploads the costliest table allowed.
"""

import asyncio
import os
import time
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote_plus

import numpy as np
import psutil
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.timing import duration, print_table
from sir_core.data.loading import open_dataset
from sir_ui.links import ROOT_KEY
from tests.support.browsing import chromium, new_page, settle
from tests.support.serving import DIRECT, serving
from tests.support.tables import costliest_table

VISITORS, FITTERS, ARRIVAL_SECONDS, PATIENCE_SECONDS = 200, 20, 30, 90
ROUNDS = int(os.environ.get("ROUNDS", "5"))
LINK = ("", "v=2&data=new-york&beta=0.5")
# 1,000 exact runs that use nearly all the steps allowed; the seed makes it new work in each round.
HEAVIEST = (
    "chart=chance&runs=1000&model=seird&beta=1&N=20000&I0=100&days=1500&immunity=30&season=0.3&lifespan=70"
)


@dataclass
class Tally:
    charts: list[float] = field(default_factory=list)
    fits: list[float] = field(default_factory=list)
    heaviest: float = float("nan")
    errors: list[str] = field(default_factory=list)


async def open_page(socket: ClientConnection, page: str, query: str, errors: list[str]) -> float:
    """Run a page to its end, and return the moment at which its first chart's data arrived."""
    request = BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = page, query
    request.rerun_script.is_history_navigation = True  # a page reads the address again only then
    await socket.send(request.SerializeToString())
    chart = None
    while True:
        message = ForwardMsg.FromString(await socket.recv())
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if kind == "bidi_component" and chart is None and not element.bidi_component.id.endswith(ROOT_KEY):
            chart = time.perf_counter()
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            errors.append(f"{query}: {element.alert.body or element.exception.message}")
        elif kind == "alert" and "could not be used" in element.alert.body:
            errors.append(f"{query}: {element.alert.body}")
        if (
            message.HasField("script_finished")
            and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        ):
            if chart is None:
                raise RuntimeError(f"{query}: no chart")
            return chart


async def visitor(
    url: str, delay: float, then: tuple[str, str] | None, tally: Tally, leave: asyncio.Barrier
) -> None:
    await asyncio.sleep(delay)
    start, socket = time.perf_counter(), None
    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            await asyncio.to_thread(lambda: DIRECT.open(url).read())
            address = f"{url.replace('http', 'ws')}/_stcore/stream"
            socket = await connect(address, subprotocols=["streamlit"], max_size=None, proxy=None)
            tally.charts.append(await open_page(socket, *LINK, tally.errors) - start)
            if then:
                start = time.perf_counter()
                await open_page(socket, *then, tally.errors)
                if then[0] == "fit":
                    tally.fits.append(time.perf_counter() - start)
                else:
                    tally.heaviest = time.perf_counter() - start
    except Exception as error:
        tally.errors.append(repr(error))
    await leave.wait()
    if socket:
        await socket.close()


def upload(url: str, table: Path) -> None:
    with chromium() as browser:
        page = new_page(browser, [])
        page.goto(f"{url}/data?data=own")
        page.get_by_role("button", name="Add your table").click()
        page.get_by_role("dialog").locator("input[type=file]").set_input_files(table)
        page.get_by_role("button", name="Use these data").click(timeout=PATIENCE_SECONDS * 1000)
        page.get_by_role("combobox", name="Region").wait_for()
        settle(page)


async def uploader(url: str, table: Path, tally: Tally, leave: asyncio.Barrier) -> None:
    """Starts late enough that the table is read while the hall is at its fullest."""
    await asyncio.sleep(ARRIVAL_SECONDS / 2)
    try:
        await asyncio.to_thread(upload, url, table)
    except Exception as error:
        tally.errors.append(repr(error))
    await leave.wait()


async def one_round(
    url: str, number: int, regions: list[str], process: psutil.Process, table: Path | None = None
) -> list[object]:
    tally, leave, peak = Tally(), asyncio.Barrier(VISITORS + bool(table)), 0
    plans: dict[int, tuple[str, str]] = {
        5 + index * VISITORS // FITTERS: ("fit", f"data=jhu&region={quote_plus(region)}")
        for index, region in enumerate(regions)
    }
    plans[0] = ("", f"{HEAVIEST}&seed={number}")
    delays = np.sort(np.random.default_rng(number).uniform(0, ARRIVAL_SECONDS, VISITORS))
    hall = asyncio.gather(
        *(visitor(url, delay, plans.get(i), tally, leave) for i, delay in enumerate(delays)),
        *([uploader(url, table, tally, leave)] if table else []),
    )
    while not hall.done():
        peak = max(peak, process.memory_info().rss)
        await asyncio.sleep(0.02)
    for error in tally.errors[:3]:
        print("error:", error)
    charts = (duration(float(np.percentile(tally.charts, q))) for q in (50, 95))
    fits = duration(max(tally.fits, default=float("nan")))
    return [
        f"{number}, with the upload" if table else number,
        len(tally.errors),
        *charts,
        fits,
        duration(tally.heaviest),
        f"{peak / 1e6:.0f} MB",
    ]


def main() -> None:
    largest = sorted(open_dataset("jhu").regions, key=lambda region: -(region.population or 0))
    names = [region.name for region in largest[:FITTERS]]
    with serving(mirror=os.environ.get("SIRLAB_MIRROR")) as server, TemporaryDirectory() as folder:
        process = psutil.Process(server.process.pid)
        rows = [asyncio.run(one_round(server.url, n + 1, names, process)) for n in range(ROUNDS)]
        (table := Path(folder, "costliest.csv")).write_bytes(costliest_table())
        rows.append(asyncio.run(one_round(server.url, ROUNDS + 1, names, process, table)))
        assert "Traceback" not in server.log.read_text(), server.log.read_text()
    header = [
        "round",
        "errors",
        "first chart, median",
        "95%",
        "slowest whole fit",
        "heaviest work",
        "peak memory",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    main()
