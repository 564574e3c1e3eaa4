"""The dialog in which a visitor adds a table and checks what was understood."""

import re
from typing import TYPE_CHECKING

import streamlit as st
from starlette.formparsers import MultiPartParser

from sir_core.data.dataset import Dataset
from sir_core.data.outbreak import MAX_POPULATION, Outbreak
from sir_core.data.reader.choices import Ambiguous, Option
from sir_core.data.reader.findings import listed
from sir_core.data.reader.limits import MAX_BYTES
from sir_core.errors import InputError
from sir_ui import state
from sir_ui.settings.data_settings import DataSettings
from sir_ui.text import literal
from sir_ui.widgets import dialogs, upload_overrides
from sir_ui.widgets.chart import chart
from sir_ui.widgets.disease import disease_inputs
from sir_ui.widgets.upload_session import Draft, Upload, begin_draft, draft, in_use, with_upload

if TYPE_CHECKING:
    from sir_core.data.reader.api import Reading

# The web server would otherwise pass any upload over 1 MB through a temporary file.
MultiPartParser.spool_max_size = 2 * MAX_BYTES

TITLE = "Your data"
FILE, TYPED = "Upload a file", "Paste or type"
EXAMPLE = "date, new cases\n2024-01-08, 3\n2024-01-09, 8\n2024-01-10, 26"
PRIVACY = "Your table is held in memory for this visit only. No other visitor can see it."
SHORT_LIST, LIST_HEIGHT = 15, 200  # more columns than this scroll in a box of that height
PREVIEWED = ("new_cases", "cases", "active", "new_deaths", "deaths", "recovered", "susceptible")


def open_it() -> None:
    st.session_state["upload_offered"] = True
    dialogs.open_dialog(TITLE)


def show_if_open() -> None:
    dialogs.show_if_open(TITLE, _dialog, 1080)


def _dialog() -> None:
    _entry()
    if (current := draft()) is None:
        st.caption(
            "Any table with dates, weeks or day numbers and counts of cases or deaths will do, "
            f"as will a list of patients. {PRIVACY}"
        )
        return
    with st.container():
        reading = current.reading()
    with st.container():
        if isinstance(reading, Ambiguous):
            _question(reading, current)
        elif isinstance(reading, InputError):
            st.error(_for_the_page(reading))
        else:
            _result(reading, current)
    upload_overrides.show(current, reading)


def _entry() -> None:
    current = draft()
    typed = current.data.decode() if current and not current.name else ""
    st.session_state.setdefault("upload_way", TYPED if typed else FILE)
    way = st.segmented_control(
        "How to add it", (FILE, TYPED), required=True, key="upload_way", label_visibility="collapsed"
    )
    if way == FILE:
        st.file_uploader(
            "A CSV, TSV, Excel or OpenDocument file",
            key="upload_file",
            max_upload_size=MAX_BYTES // 2**20,
            on_change=_take_file,
        )
        return
    st.session_state.setdefault("upload_text", typed)
    with st.form("upload_typed", border=False):
        st.text_area(
            "Cells from a spreadsheet, or a row a line", key="upload_text", placeholder=EXAMPLE, height=130
        )
        st.form_submit_button("Read the table", on_click=_take_text)


def _take_file() -> None:
    file = st.session_state["upload_file"]
    begin_draft(file.getvalue() if file else b"", file.name if file else "")


def _take_text() -> None:
    begin_draft(st.session_state["upload_text"].encode(errors="replace"))


def _question(question: Ambiguous, current: Draft) -> None:
    def answer(option: Option) -> None:
        current.choices = current.choices.settled(**option.changes)

    with st.container(border=True):
        st.markdown(f"**Which is right?** {literal(question.cause)}.")
        with st.container(horizontal=True):
            for number, option in enumerate(question.options):
                st.button(
                    literal(option.label), key=f"upload_answer_{number}", on_click=answer, args=(option,)
                )


def _result(reading: "Reading", current: Draft) -> None:
    dataset = reading.dataset
    if dataset.notes:
        st.warning("  \n".join(map(_for_the_page, dataset.notes)))
    choice = DataSettings().but(**state.current().data.disease_fields | current.disease)
    preview, words = st.columns([3, 2], gap="large")
    with words:
        st.markdown(f"**What was understood{f' of {literal(current.name)}' if current.name else ''}**")
        st.markdown("\n".join(f"- {literal(sentence)}" for sentence in reading.understood))
        _passed_over(reading)
    with preview:
        fields = st.container(horizontal=True, vertical_alignment="bottom")
        region = _region(dataset, fields, current.key)
        try:
            outbreak = dataset.outbreak(region or None)
        except Ambiguous as question:  # of this region alone
            _question(question, current)
            return
        except InputError as error:
            st.error(literal(error))
            return
        population = fields.number_input(
            "Population",
            1.0,
            MAX_POPULATION,
            value=None,
            step=1000.0,
            format="%.0f",
            placeholder=f"{outbreak.population:,.0f}" if outbreak.population else "Optional",
            help="How many people live there. A fit takes no more than these to be at risk.",
            key=f"upload_population_{current.key}_{region}",
        )
        use = fields.button("Use these data", type="primary")
        disease_inputs(choice, outbreak.disease, f"upload_disease_{current.key}", current.disease.update)
        _preview(outbreak)
        st.caption(PRIVACY)
        if use:
            _use(Upload(dataset, {region: population} if population else {}), region, choice)


def _passed_over(reading: "Reading") -> None:
    from sir_core.data.reader.column_report import headers_by_reason

    by_reason = headers_by_reason(reading.columns)
    if not by_reason:
        st.caption("Every column is used.")
        return
    number = sum(map(len, by_reason.values()))
    st.markdown(f"**Passed over: {number:,} of {len(reading.columns):,} columns**")
    with st.container(height=LIST_HEIGHT if number > SHORT_LIST else "content", border=False):
        st.markdown(
            "\n".join(f"- {literal(listed(names, len(names)))}: {why}." for why, names in by_reason.items())
        )


def _region(dataset: Dataset, place: st.delta_generator.DeltaGenerator, key: str) -> str:
    names = [region.name for region in dataset.regions]
    if len(names) == 1:
        return names[0]
    used = in_use()
    first = st.session_state.get("own_region") if used and used.dataset is dataset else dataset.default
    return place.selectbox(
        "Region", names, names.index(first) if first in names else 0, key=f"upload_in_{key}"
    )


def _preview(outbreak: Outbreak) -> None:
    from sir_core.charts import style
    from sir_core.data.reader.roles import WORDING

    series = next(name for name in PREVIEWED if name in outbreak.reported)
    x = outbreak.dates if outbreak.dated else outbreak.days
    label = WORDING[series].replace("cases", outbreak.counts).capitalize()
    points = style.points(x, outbreak.values(series), label, style.colour(series), cliponaxis=False)
    figure = style.figure([points], x="" if outbreak.dated else "Day", y=label)
    chart(figure, "preview", f"{label} as read, on {len(x):,} dates.", height=270)


def _use(upload: Upload, region: str, choice: DataSettings) -> None:
    try:
        scenario = with_upload(state.current(), upload, region)
        state.replace(scenario.but(data=scenario.data.but(**choice.disease_fields)))
    except InputError as error:
        st.error(literal(error))
        return
    dialogs.close_dialog()
    st.rerun()


def _for_the_page(message: object) -> str:
    """The reader's advice names options of the command line; here they are controls."""
    advice = f"; see “{upload_overrides.TITLE}” below."
    return literal(re.sub(r";[^;“”]* --[a-z][^;“”]*$", advice, str(message)))
