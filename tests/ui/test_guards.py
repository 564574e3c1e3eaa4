"""What a visitor sends stays data: it reads no file, asks no host, runs no code, and stays private."""

import ast
import csv
import io
import json
import re
import socket
import zipfile
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs, urlencode

import openpyxl
import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

import sir_core as sir
from sir_core.data.loading import open_dataset
from sir_core.data.reader.api import read
from sir_core.data.reader.packed import pack
from sir_core.errors import InputError
from sir_core.export import to_csv
from sir_core.models.text import parse_model
from sir_ui.export.analysis import analysis_of
from sir_ui.lessons import lesson
from sir_ui.settings.scenario import Scenario
from sir_ui.settings.serialization import keys_of
from sir_ui.settings.stored import from_file, from_query

ROOT = Path(__file__).resolve().parents[2]
SECRET = "Zanzibar"
COUNTS = [3, 5, 9, 16, 27, 44, 66, 90, 108, 112, 101, 82, 60, 42, 28, 18, 12, 7, 5, 3]
MARKUP = '=Qx<b>b</b> ![i](y) %{x} $z$ </script> "#panic()'
LIVE_IN_MARKDOWN, LIVE_IN_PLOTLY = re.compile(r"<b>|!\[i]|\$z\$"), re.compile(r"<b>b|\) %\{x}")
LESSON = {
    "format": "sirlab-lesson", "version": 1, "title": "T", "text": "T", "question": "Q", "answer": "A",
    "choices": ["a", "b"], "correct": 1, "scenario": "beta=0.3", "sliders": ["beta"],
}  # fmt: skip


def table(*regions):
    cells = ['"' + region.replace('"', '""') + '"' for region in regions]
    rows = [f"2024-03-{day + 1:02},{cell},{count}" for cell in cells for day, count in enumerate(COUNTS)]
    return "\n".join(["date,region,new_cases", *rows]).encode()


def marked_up_link():
    outbreak = read(table(MARKUP), name=MARKUP).dataset.outbreak()
    return urlencode({"data": "own", "table": pack(replace(outbreak, counts=MARKUP, population=5000))})


def lesson_link(**changes):
    file = "".join(f"{key} = {json.dumps(value)}\n" for key, value in (LESSON | changes).items())
    return urlencode({"lesson": "own", "lesson_file": lesson.pack(file.encode())})


@pytest.fixture
def baits(tmp_path):
    """A file's path and addresses, and an address on loopback. No test may make the product call there."""
    (path := tmp_path / "marker.csv").write_bytes(table(SECRET))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield str(path), path.as_uri(), f"http://127.0.0.1:{listener.getsockname()[1]}/marker.csv"
        with pytest.raises(BlockingIOError):
            listener.accept()


def script(root, page):
    import runpy

    import streamlit as st

    from sir_core.errors import InputError
    from sir_ui import state
    from sir_ui.text import literal

    state.begin(page)
    try:
        runpy.run_path(f"{root}/pages/{page}.py")
    except InputError as error:
        st.error(literal(error))


@pytest.fixture
def visit(monkeypatch):
    from sir_ui import component

    # Each AppTest would search all installed packages for components, and ours are not among them.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)

    def open_page(page, query="", **session):
        component._loader.cache_clear()  # each AppTest has its own register of components
        app = AppTest.from_function(script, args=(str(ROOT), page), default_timeout=120)
        app.query_params = parse_qs(query)
        for key, value in session.items():
            app.session_state[key] = value
        assert not app.run().exception
        return app

    return open_page


def sent(app):
    """Each element's kind and message."""
    return [(node.type, node.proto) for node in app if getattr(node, "proto", None) is not None]


def everything(app):
    return " ".join(str(message) for _, message in sent(app))


def live_markup(app):
    """The texts in which Streamlit or Plotly would act on MARKUP."""
    texts = [str(one.value.to_dict()) for one in app.table]
    found = []
    for kind, message in sent(app):
        if kind == "bidi_component":
            figures = re.findall(r'"(?:text|name|hovertemplate)": "(?:[^"\\]|\\.)*"', message.json)
            found += filter(LIVE_IN_PLOTLY.search, figures if "figure.js" in message.json else ())
        elif kind not in ("code", "dataframe", "table"):
            # These show their values and options as plain text.
            plain = kind in ("selectbox", "multiselect", "text_area", "text_input")
            texts += [message.label, message.help] if plain else [re.sub(r'id: ".*', "", str(message))]
    return found + list(filter(LIVE_IN_MARKDOWN.search, texts))


def test_no_setting_of_a_link_or_a_scenario_file_is_opened_as_a_path_or_an_address(baits):
    kept = set()
    for bait in baits:
        for key in keys_of(Scenario):
            file = {"format": "sirlab-scenario", "version": 1, "page": bait, "settings": {key: bait}}
            scenario, problems = from_query(urlencode({"v": 1, key: bait}))
            assert from_file(json.dumps(file).encode())[::2] == (scenario, problems)
            assert SECRET not in repr((scenario, problems))
            kept |= set() if problems else {key}
    assert not kept & {"data", "model", "table", "flows", "study"}


@pytest.mark.parametrize("page", ["explore", "fit", "forecast", "data", "studies", "learn"])
def test_no_page_opens_what_a_link_names(visit, baits, page):
    for bait in baits[::2]:
        names = dict.fromkeys(("beside", "versus", "curve", "profile", "study_tab", "lesson_set"), bait)
        for more in ({"detail": "regions"}, dict.fromkeys(("data", "region", "model", "lesson"), bait)):
            assert SECRET not in everything(visit(page, urlencode(names | more)))


def test_a_lesson_cannot_name_a_file_or_a_host_for_its_data_or_reach_into_python(visit, baits):
    for bait in baits:
        page = visit("learn", lesson_link(scenario=urlencode({"data": bait})))
        assert "There is no data set" in page.error[0].value
    page = visit("learn", lesson_link(text="{r0.__class__.__mro__}"))
    assert "<class" not in everything(page)


def test_an_upload_that_is_only_a_path_or_an_address_is_not_followed(baits):
    assert sir.load(baits[0]).region == SECRET  # where the caller owns the machine, a path is a path
    for bait in baits:
        with pytest.raises(InputError, match="no rows of data"):
            read(bait.encode())
        assert read(table("Here"), name=bait).dataset.outbreak().region == "Here"


def test_a_workbooks_links_formulas_and_entities_are_not_followed(baits):
    from openpyxl.packaging.relationship import Relationship
    from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

    for bait in baits[1:]:
        book = openpyxl.Workbook()
        for row in (["date", "region", "new cases"], ["2024-03-01", "Here", 4], ["2024-03-02", "Here", 6]):
            book.active.append(row)
        book.active.append(["2024-03-03", "Here", f'=WEBSERVICE("{bait}")+[1]marker!C2'])
        book.active["B2"].hyperlink = bait
        other = ExternalLink(ExternalBook(id="rId1"))
        other.file_link = Relationship(type="externalLinkPath", Target=bait, TargetMode="External")
        book._external_links.append(other)
        book.save(data := io.BytesIO())
        assert read(data.getvalue()).dataset.outbreak().values("new_cases").tolist()[:2] == [4, 6]

        entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{bait}">]>'.encode()
        with zipfile.ZipFile(data) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
            for name in old.namelist():
                content = old.read(name)
                new.writestr(
                    name, entity + content.replace(b"Here", b"&e;") if b"Here" in content else content
                )
        with pytest.raises(InputError, match="The workbook is damaged"):
            read(changed.getvalue())


@pytest.mark.parametrize(
    "code", ["open('{}','w')", "__import__('pathlib').Path('{}').touch()", "I.real", "[I][0]", "eval(I)"]
)
def test_a_models_text_is_never_run(tmp_path, code):
    code = code.format(tmp_path / "ran")
    for text in (f"S -> I : {code}", f"S -> I : k*S\nk = {code}", f"{code} -> I : S"):
        with pytest.raises(InputError, match=r"^Line \d"):
            parse_model(text)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("explore", "chart=equations"),
        ("fit", "detail=residuals"),
        ("fit", "detail=notes&fit_unfold=options"),
        ("fit", "detail=models"),
        ("fit", "detail=rt"),
        ("fit", "detail=waves"),
        ("fit", "series=deaths"),
        ("forecast", "scores=1&forecast_method=1"),
        ("data", "tab=trends"),
        ("data", "trend=deaths&per_100k=1"),
    ],
)
def test_the_words_of_a_table_stay_text_on_a_page(visit, page, query):
    app = visit(page, f"{marked_up_link()}&{query}")
    assert "Qx" in everything(app)
    assert live_markup(app) == []


@pytest.mark.parametrize("page", ["explore", "fit", "data", "studies", "learn"])
def test_the_words_of_a_link_stay_text_on_a_page(visit, page):
    names = ("beside", "versus", "curve", "profile", "study_tab", "free", "lesson_set")
    for query in (dict.fromkeys(names, MARKUP), {"region": MARKUP, "lesson": MARKUP}):
        assert live_markup(visit(page, urlencode(query))) == []


def test_the_words_of_an_upload_stay_text_in_its_dialog(visit):
    from sir_ui.widgets.upload_session import Draft

    header = '"new cases ' + MARKUP.replace('"', '""') + '"'
    for data in (table(MARKUP, "Other").replace(b"new_cases", header.encode()), MARKUP.encode() + b"\nx"):
        app = visit("data", "data=own", upload_draft=Draft(data, MARKUP), open_dialog=("Your data", "data"))
        assert "Qx" in everything(app)
        assert live_markup(app) == []


def test_the_words_of_a_lesson_stay_text(visit):
    words = MARKUP.replace("%{x}", "")
    app = visit("learn", lesson_link(title=words, text=words, question=words, choices=[words, "b"]))
    assert "Qx" in everything(app)
    assert live_markup(app) == []


def test_the_check_for_markup_notices_it():
    def careless(text):
        import streamlit as st

        st.caption(text)
        st.metric("A", 1, help=text)

    assert len(live_markup(AppTest.from_function(careless, args=(MARKUP,)).run())) == 2


def test_the_words_of_a_table_stay_text_in_what_is_taken_away():
    from sir_ui.report.api import to_pdf

    scenario, problems = from_query(marked_up_link())
    analysis = analysis_of(scenario, "explore")
    assert problems == []
    page = analysis.page()
    assert "Qx" in page
    assert "Qx<b>" not in page
    texts = [node.value for node in ast.walk(ast.parse(analysis.script())) if isinstance(node, ast.Constant)]
    assert texts.count(MARKUP) == analysis.script().count("Qx") > 0
    # Typst would stop at #panic() if it took the words for its own.
    assert (
        to_pdf(analysis.paper(None), scenario, "explore", "http://localhost/", author=MARKUP)[:4] == b"%PDF"
    )
    frame = read(table(MARKUP)).dataset.outbreak().to_frame().assign(**{MARKUP: MARKUP})
    assert {row[-1] for row in csv.reader(io.StringIO(to_csv(frame)))} == {f"'{MARKUP}"}


def test_no_script_of_ours_turns_text_into_markup_or_code():
    own = [path for path in (ROOT / "sir_ui").rglob("*") if path.suffix in (".js", ".py", ".html")]
    risky = r"(inner|outer|Adjacent)HTML|unsafe_allow|(?<![\w.])(eval|exec|Function)\("
    assert len(own) > 100
    assert [path.name for path in own if re.search(risky, path.read_text(encoding="utf-8"))] == []


def test_one_visitors_upload_is_not_seen_by_another(visit):
    from sir_ui.widgets.upload_session import Draft

    data = table(SECRET) + (b"\n" + b" " * 999) * 600  # large enough to queue with others' work
    mine = visit("data", "data=own", upload_draft=Draft(data, "mine.csv"), open_dialog=("Your data", "data"))
    next(button for button in mine.button if button.label == "Use these data").click().run()
    assert mine.title[0].value.replace("\\", "") in (SECRET, "mine.csv")
    assert "table" not in mine.query_params
    for page in ("explore", "fit", "data"):
        other = visit(page, urlencode(mine.query_params, doseq=True))
        assert not re.search(f"{SECRET}|mine", everything(other))


def test_a_source_file_that_one_visitor_drops_in_serves_nobody_else(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("SIRLAB_CACHE", str(tmp_path))
    mirror = ROOT / "tests" / "core" / "data" / "small_mirror"
    files = [mirror / "nyt" / "us-states.csv", mirror / "jhu" / "UID_ISO_FIPS_LookUp_Table.csv"]
    mine = visit("fit", "data=nyt")
    mine.file_uploader(key="drop_nyt").set_value([(f.name, f.read_bytes(), "text/csv") for f in files]).run()
    assert "There is no copy" not in everything(mine)
    assert "There is no copy" in everything(visit("fit", "data=nyt"))
    with pytest.raises(InputError, match="no copy"):
        open_dataset("nyt")
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_a_large_table_waits_until_another_visitors_has_been_read(visit, monkeypatch):
    from sir_ui.widgets import upload_session

    class Busy:
        """The lock, as if another visitor held it at the first try."""

        def __init__(self):
            self.calls = []

        def acquire(self, timeout):
            self.calls.append("acquire")
            return len(self.calls) > 1

        def release(self):
            self.calls.append("release")

    monkeypatch.setattr(upload_session, "_large_table", lock := Busy())
    draft = upload_session.Draft(table("Here") + (b"\n" + b" " * 9999) * 501, "large.csv")
    app = visit("data", "data=own", upload_draft=draft, open_dialog=("Your data", "data"))
    assert lock.calls == ["acquire", "acquire", "release"]
    assert "What was understood" in everything(app)
    assert "Waiting" not in everything(app)
