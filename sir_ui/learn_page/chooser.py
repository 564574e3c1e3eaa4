"""The row above a lesson: which one is open, the glossary, and a teacher's own file."""

import streamlit as st

from sir_core.errors import InputError
from sir_ui import links, live, state
from sir_ui.lessons.catalogue import OWN, chosen_id, course, glossary, numbered_titles
from sir_ui.lessons.lesson import MAX_BYTES, pack, read_lesson
from sir_ui.lessons.progress import prepared
from sir_ui.settings.scenario import Scenario
from sir_ui.text import literal
from sir_ui.widgets.dialogs import close_dialog, dialog_button


def opened(scenario: Scenario, name: str) -> Scenario:
    return scenario.changed({"classroom.lesson": name, "classroom.guess": None, "classroom.moved": ""})


def _titles() -> dict[str, str]:
    return numbered_titles() | ({OWN: "Your lesson"} if state.current().classroom.own else {})


def choose_lesson() -> None:
    titles, name = _titles(), chosen_id(state.current().classroom)
    with st.container(key="detail_lessons", horizontal=True, vertical_alignment="center"):
        chosen = state.controlled("classroom.lesson", name if name in titles else None, opened)
        st.selectbox(
            "Lesson",
            titles,
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            width=360,
            **chosen,
        )
        dialog_button("Glossary", _glossary_dialog, icon=":material/menu_book:", type="tertiary")
        dialog_button("Add a lesson", _own_dialog, icon=":material/add:", type="tertiary")
        if live.is_enabled():
            st.space("stretch")
            st.link_button(
                "Start a class",
                links.class_link(state.current()),
                icon=":material/groups:",
                help="Students vote, draw and fit on their phones, and you show their answers.",
            )


def step_buttons() -> None:
    titles, name = _titles(), chosen_id(state.current().classroom)
    names = list(titles)
    with st.container(key="lesson_steps", horizontal=True, horizontal_alignment="distribute"):
        for step, word in ((-1, "Back"), (1, "Next")):
            place = names.index(name) + step
            if 0 <= place < len(names):
                st.button(
                    f"{word}: {literal(titles[names[place]].split('. ', 1)[-1])}",
                    key=f"lesson_{word}",
                    type="tertiary" if step < 0 else "secondary",
                    on_click=state.change,
                    args=(lambda old, to=names[place]: opened(old, to),),
                )
            else:
                st.space(1)


def _glossary_dialog() -> None:
    st.markdown(
        "\n\n".join(f"**{literal(term)}.** {literal(meaning)}" for term, meaning in glossary().items())
    )


def _own_dialog() -> None:
    st.markdown(
        "A lesson is a small text file. Set a scene on Explore, paste its link into the example, and write "
        "your own words around it.\n\nThe lesson travels inside its link, so "
        "anyone who has the link can read it. "
        "Give students that link from Share, or the offline page from Take away."
    )
    st.download_button(
        "Download an example", course()["lockdown"], "lesson.toml", "text/plain", on_click="ignore"
    )
    upload = st.file_uploader(f"Lesson file, up to {MAX_BYTES // 1000} kB", max_upload_size=1)
    if upload is None:
        return
    try:
        file = upload.getvalue()
        read_lesson(file)
        packed = pack(file)
        prepared(file)
    except InputError as error:
        st.error(literal(error))
        return
    state.change(lambda old: opened(old, OWN).changed({"classroom.own": packed}))
    close_dialog()
    st.rerun()
