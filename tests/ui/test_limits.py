"""The limits of docs/reference/limits.md, tried at and just past their figures, with memory and CPU capped.

One child process runs this file as a script and reports what each input got.
"""

import gzip
import io
import json
import os
import random
import re
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlencode

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sir_core as sir
from sir_core.data import download
from sir_core.data.reader.api import read
from sir_core.data.reader.packed import pack, unpack
from sir_core.errors import InputError
from sir_core.fitting.comparison import compare
from sir_core.fitting.phases import fit_phases
from sir_core.fitting.rt import estimate_rt
from sir_core.models.groups import Groups
from sir_core.models.groups_text import parse_groups
from sir_core.models.text import parse_model
from sir_ui.lessons import lesson
from sir_ui.lessons.content import content_of
from sir_ui.report.api import to_pdf
from sir_ui.report.simulation_report import simulation_report
from sir_ui.server import tame_allocator
from sir_ui.settings.stored import from_file, from_query
from sir_ui.simulator.fit_context import FitContext
from tests.support.serving import ROOT
from tests.support.tables import costliest_table, days

pytestmark = pytest.mark.slow

ADDRESS_SPACE = 3 * 2**30  # the libraries reserve over 1 GB that they never touch
CPU_SECONDS = 150  # allows for compiling the kernels
UPLOAD_MEMORY = 480 * 2**20  # beside a full hall, which takes under 500 MB
TAKEN = "taken"
MB = 2**20
SIR = "S -> I : beta*S*I/N\nI -> R : gamma*I\n"
LESSON = {
    "format": "sirlab-lesson", "version": 1, "title": "T", "text": "T", "question": "Q", "answer": "A",
    "choices": ["a", "b"], "correct": 1, "scenario": "beta=0.3", "sliders": ["beta"],
}  # fmt: skip


def series(count, step=1):
    dates = pd.DatetimeIndex(days(count * step)[::step])
    return sir.Outbreak.from_counts(pd.DataFrame({"new_cases": 1.0 + np.arange(count) % 5}, index=dates))


def table(header, rows):
    read("\n".join([header, *rows]).encode())


def workbook(sheets=1, corner="B3"):
    book = openpyxl.Workbook()
    for row in (["date", "new cases"], ["2020-03-01", 1], ["2020-03-02", 2]):
        book.active.append(row)
    book.active[corner] = 1
    for _ in range(sheets - 1):
        book.create_sheet()
    book.save(data := io.BytesIO())
    read(data.getvalue())


def archive(size):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as members:
        members.writestr("xl/sheet.xml", bytes(size))
    read(data.getvalue())


def link(query):
    if problems := from_query(query)[1]:
        raise InputError(problems[0])


def last_problem(query):
    raise InputError(from_query(query)[1][-1])


def repeated(setting, count):
    link("&".join(setting.format(number) for number in range(count)))


def scenario_file(size):
    from_file(b'{"format": "sirlab-scenario", "version": 1, "settings": {}}'.ljust(size))


def lesson_file(**changes):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in (LESSON | changes).items()).encode()


def taught(**changes):
    return lesson.read_lesson(lesson_file(**changes))


def flows(template, count):
    parse_model(SIR + "\n".join(template.format(number) for number in range(count)))


def downloaded(size):
    """From a server of our own, packed into a thousandth of its size."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(gzip.compress(bytes(size)))

    with (
        HTTPServer(("127.0.0.1", 0), Handler) as server,
        patch.dict(os.environ, SIRLAB_OFFLINE="", NO_PROXY="*"),
    ):
        threading.Thread(target=server.handle_request, daemon=True).start()
        try:
            download.download(f"http://127.0.0.1:{server.server_port}", {}, download.deadline(), float)
        except download.DownloadError as error:
            raise InputError(str(error)) from None


def compared(count):
    models = [parse_model(f"{SIR}R -> S : {number}e-4*R") for number in range(count)]
    compare(sir.fit(sir.load("boarding-school"), method="least-squares"), models)


def reported(query="", **words):
    scenario = from_query(f"data=none&{query}")[0]
    to_pdf(simulation_report(scenario, FitContext()), scenario, "explore", "http://localhost/", **words)


def state_space(rows):
    """Cases and deaths of a wave a year, with the most stages that a generation time is given."""
    cases = np.random.default_rng(1).poisson(300 * np.exp(2 * np.sin(np.arange(rows) / 58)))
    frame = pd.DataFrame({"date": days(rows), "new_cases": cases, "new_deaths": cases // 50})
    disease = sir.Disease("ours", generation_mean=12, generation_sd=2, fatality=0.02)
    outbreak = sir.load(frame, population=1e9, disease=disease)
    sir.fit(outbreak, "seir", method="state-space", start="1800-01-01", series=["cases", "deaths"])


def largest_upload():
    data = costliest_table()
    before = peak_memory()
    total = read(data).dataset.outbreak("All regions").values("cases")
    return {"first and last": [total[0], total[-1]], "memory": peak_memory() - before}


def setting(template):
    return lambda value: link(template.format(value))


# What: an input of a given size, the largest size allowed, and part of the sentence for one more.
BOTH_SIDES = {
    "sheets": (workbook, 100, "over the limit of 10 million cells or 100 sheets"),
    "regions": (
        lambda n: table("date,region,new cases", (f"2020-03-01,R{i}x,1" for i in range(n))),
        20_000,
        "“region” names over 20,000 regions",
    ),
    "dates": (
        lambda n: table("date,new cases", (f"{day},1" for day in days(n))),
        100_000,
        "“date” holds over 100,000 different dates",
    ),
    "a field": (
        lambda n: table("date,new cases,note", ["2020-03-01,1," + "x" * n, "2020-03-02,1,y"]),
        131_072,
        "A field is too long",
    ),
    "a day number": (lambda n: table("day,new cases", ["1,1", f"{n},2"]), 20_000, "No column of “day”"),
    "a count": (lambda n: table("day,new cases", ["1,1", f"2,{n}"]), 10**15, "too large to be a count"),
    "a series on the pages": (lambda n: pack(series(n)), 20_000, "A series may have 20,000 dates"),
    "settings": (partial(repeated, "fit_log=1"), 500, "Only the first 500 of 501 settings were read"),
    "a name": (lambda n: link("region=" + "x" * n), 200, "at most 200 characters"),
    "a scenario file": (scenario_file, 2_000_000, "A scenario file may be at most 2 MB"),
    "a rate": (setting("beta={}"), 100, "from 0 to 100"),
    "N": (setting("N={}"), 10**10, "from 1 to 10,000,000,000"),
    "a population": (setting("population={}"), 10**10, "equal to 10000000000."),
    "the horizon": (setting("days={}"), 20_000, "from 1 to 20,000"),
    "a measure's day": (setting("vaccination={}"), 20_000, "equal to 20000."),
    "interventions": (partial(repeated, "intervention={}::0.1"), 200, "at most 200"),
    "immunity": (setting("immunity={}"), 36_500, "equal to 36500."),
    "lifespan": (setting("lifespan={}"), 200, "equal to 200."),
    "a stay": (setting("hospital=0.1:{}:10"), 365, "equal to 365."),
    "pins": (partial(repeated, "pin=beta%3D1.{}"), 4, "at most 4"),
    "runs": (setting("runs={}"), 1000, "equal to 1000."),
    "a seed": (setting("seed={}"), 10**9, "equal to 1000000000."),
    "days held out": (setting("holdout={}"), 10_000, "equal to 10000."),
    "days ahead": (setting("ahead={}"), 3650, "equal to 3650."),
    "regions beside a fit": (partial(repeated, "versus=R{}"), 4, "at most 4"),
    "regions beside a trend": (partial(repeated, "beside=R{}"), 7, "at most 7"),
    "phases in a link": (setting("phases={}"), 60, "equal to 60."),
    "a serial interval": (setting("serial_mean={}"), 60, "equal to 60."),
    "a model's text": (lambda n: parse_model(SIR.ljust(n)), 2000, "at most 2,000 characters"),
    "compartments": (lambda n: flows("I -> X{} : I", n - 3), 24, "at most 24 compartments"),
    "flows": (lambda n: flows("I -> R : {}*I", n - 2), 60, "at most 60 flows"),
    "groups": (lambda n: Groups(range(n), [1] * n, [[1] * n] * n), 32, "is too large"),
    "a day's contacts": (lambda n: Groups(["all"], [1], [[n]]), 10_000, "is too large"),
    "a matrix's text": (lambda n: parse_groups("group,size,a\na,1,1".ljust(n)), 12_000, "is too large"),
    "parameters": (lambda n: flows("I -> R : k{}*I", n - 2), 20, "at most 20 parameters"),
    "a rate's terms": (lambda n: flows("R -> S : " + "+".join("R" * n), 1), 60, "at most 120 names"),
    "a rate's depth": (lambda n: flows(f"R -> S : {'(' * n}R{')' * n}", 1), 12, "at most 12 levels"),
    "a download": (downloaded, 20_000_000, "larger than 20 MB"),
    "models compared": (compared, 8, "Compare from 1 to 8 models"),
    "days between origins": (lambda n: sir.backtest(series(800), every=n), 365, "365"),
    "a report's question": (lambda n: reported(question="x" * n), 600, "at most 600 characters"),
    "a report's author": (lambda n: reported(author="x" * n), 120, "at most 120 characters"),
    "a state-space fit": (state_space, 5000, "at most 5,000 rows"),
    "a lesson file": (lambda n: lesson.read_lesson(lesson_file().ljust(n)), 20_000, "at most 20 kB"),
    "a lesson's title": (lambda n: taught(title="x" * n), 80, "at most 80 characters"),
    "a lesson's passage": (lambda n: taught(text="x" * n), 2000, "at most 2000 characters"),
    "a lesson's choices": (lambda n: taught(choices=list("abcdef"[:n])), 5, "at most 5"),
    "a lesson's sliders": (lambda n: taught(sliders=["beta", "gamma", "N", "I0"][:n]), 3, "at most 3"),
    "a lesson's chance": (
        lambda n: content_of(taught(scenario=f"N={n}&runs=100&chart=chance")),
        2000,
        "N times runs may be at most 200,000",
    ),
}
# Where an input at the limit is costly: an input just past it, and part of its sentence.
PAST = {
    "a file": (lambda: read(b"1" * (50 * MB + 1)), "The file is over the limit of 50 MB"),
    "an unpacked workbook": (lambda: archive(50 * MB + 1), "the workbook is over the limit of 50 MB"),
    "a workbook's cells": (lambda: workbook(corner="J1000001"), "over the limit of 10 million cells"),
    "rows": (lambda: read(b"1\n" * 20_000_000), "over the limit of 2 million rows"),
    "quoted rows": (lambda: read(b"new cases\n" + b'"1"\n' * 2_000_001), "over the limit of 2 million rows"),
    "columns": (lambda: read(b"1," * 16_384 + b"1\n2"), "16,385 columns; the limit is 16,384"),
    "one endless row": (lambda: read(b"1," * 20_000_000), "the limit is 16,384"),
    "cells": (lambda: read(b"1," * 9999 + b"1,1\n" * 3001), "over the limit of 30 million cells"),
    "different values": (
        lambda: table("a,b", (f"{i},1{i:06},2{i:06},3{i:06},4{i:06}" for i in range(600_001))),
        "over the limit of 3 million different values",
    ),
    "wide counts": (
        lambda: table(",".join(["region", *days(5000)]), (f"R{i}" + ",1" * 60 for i in range(1001))),
        "over the limit of 5 million counts",
    ),
    "a packed table": (lambda: unpack("1." + "A" * 999_999), "longer than 1,000,000 characters"),
    "a lesson in a link": (lambda: lesson.pack(random.Random(1).randbytes(2620)), "too long to travel"),
    "faulty pins": (
        lambda: last_problem(urlencode([("pin", "intervention=1::0.1&" * 201)] * 300)),
        "Any further pin was left out too: 295 in all.",
    ),
    "a long table beside many settings": (
        lambda: last_problem(f"table={pack(series(20_000))}" + "&intervention=1::0.1" * 499),
        "Any further intervention was left out too: 294 in all.",
    ),
    "the horizon in Python": (lambda: sir.simulate("sir", days=20_001), "from 1 to 20,000"),
    "solver steps": (
        lambda: sir.simulate(parse_model(SIR + "R -> S : R*(1+sin(100000*t))"), days=20_000),
        "solver steps",
    ),
    "a window's rows": (lambda: sir.fit(series(5001), start="1800-01-01"), "at most 5,000 rows"),
    "a window's days": (lambda: sir.fit(series(1430, 7), start="1800-01-01"), "and 10,000 days"),
    "phases": (lambda: fit_phases(series(200), phases=61), "from 1 to 60"),
    "a series for Rt": (
        lambda: estimate_rt(series(20_002), serial_mean=5, serial_sd=2),
        "at most 20,000 days",
    ),
    "a series to forecast": (lambda: sir.forecast(series(40_002)), "at most 40,000 days"),
    "origins": (lambda: sir.backtest(series(2100), every=1), "a backtest takes at most 2,000"),
    "a batch": (lambda: sir.simulate_batch(beta=[0.3] * 2500, days=20_000), "at most 200,000,000 values"),
    "a download that unpacks to more": (lambda: downloaded(100 * MB), "larger than 20 MB"),
    "weeks ahead": (lambda: sir.forecast(series(60), weeks=5), "from 1 to 4"),
}


def answer(attempt, *size):
    try:
        attempt(*size)
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"crashed with {type(error).__name__}"
    return TAKEN


def peak_memory():
    """In bytes. On Linux, getrusage would count the memory of the process that started this one."""
    import resource

    if sys.platform == "linux":
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def try_all():
    import resource

    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    if sys.platform == "linux":  # macOS refuses this cap
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    tame_allocator()  # as the server does
    upload = largest_upload()  # first, while the peak of memory is its own
    got = {what: [answer(make, n), answer(make, n + 1)] for what, (make, n, _) in BOTH_SIDES.items()}
    got |= {what: answer(attempt) for what, (attempt, _) in PAST.items()}
    json.dump(got | {"memory": peak_memory(), "upload": upload}, sys.stdout)


@pytest.fixture(scope="module")
def answers():
    pytest.importorskip("resource", reason="Windows has no caps on a process")
    # Each thread of the linear algebra library reserves address space, and there is one a core.
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "tests.ui.test_limits"]
    done = subprocess.run(command, capture_output=True, text=True, env=settings, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("what", BOTH_SIDES)
def test_an_input_at_its_limit_is_taken_and_one_more_gets_a_sentence(answers, what):
    at, past = answers[what]
    assert at == TAKEN
    assert BOTH_SIDES[what][2] in past


@pytest.mark.parametrize("what", PAST)
def test_an_input_past_its_limit_gets_a_sentence(answers, what):
    assert PAST[what][1] in answers[what]


def test_the_largest_upload_is_read_in_the_memory_that_a_full_hall_leaves(answers):
    first = 999 * 10**6 + 2900 * (998 * 999 // 2)
    assert answers["upload"]["first and last"] == [first, first + 999 * 4999]
    assert answers["upload"]["memory"] < UPLOAD_MEMORY


def test_no_input_takes_the_process_past_a_gigabyte(answers):
    assert answers["memory"] < 2**30


if __name__ == "__main__":
    try_all()
