"""Clicks that reach a busy server before it has drawn the dialog of the one before."""

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from sir_ui import component


def script():
    from sir_ui import state
    from sir_ui.widgets import dialogs, header, upload

    state.begin("data")
    header.show()
    upload.own_data()
    dialogs.close_unless_shown()


def test_the_later_of_two_dialogs_opens_and_one_whose_button_has_gone_stays_shut(monkeypatch):
    def dialogs_after(label):
        next(button for button in app.button if button.label == label).click()
        assert not app.run().exception
        return [node.proto.dialog.title for node in app if node.type == "dialog"]

    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    component._loader.cache_clear()  # each AppTest has its own register of components
    app = AppTest.from_function(script, default_timeout=120)
    app.query_params = {"data": "own"}
    app.run()
    assert dialogs_after("Share") == ["Share"]
    assert dialogs_after("Add your table") == ["Your data"]
    assert dialogs_after("Share") == ["Share"]
    assert dialogs_after("Projector") == dialogs_after("Leave projector view") == []
