"""Tabs that pass from test to test. One that has compiled Streamlit and Plotly opens a page in a third of
the time that a new one takes."""

from tests.support.browsing import DESKTOP, PHONE, new_page


class Tabs:
    """Each tab has a profile of its own. It keeps its cache between tests, but no cookies and no storage."""

    def __init__(self, browser):
        self.browser, self.faults = browser, []
        self._idle = {False: [], True: []}  # by whether it is a phone
        self._lent = []

    def lend(self, *, phone=False, dark=False, fresh=False):
        """A `fresh` tab is new, and is not lent again: ask for one to give it a script or a clock."""
        idle = [] if fresh else self._idle[phone]
        page = idle.pop() if idle else new_page(self.browser, self.faults, phone=phone)
        page.emulate_media(color_scheme="dark" if dark else "light")
        self._lent.append((page, phone, fresh))
        return page

    def take_back(self, *, keep):
        """Ends the loans, and returns the faults that the tabs saw."""
        while self._lent:
            page, phone, fresh = self._lent.pop()
            if keep and not fresh and page.url.startswith("http") and not page.is_closed():
                _wipe(page, PHONE if phone else DESKTOP)
                self._idle[phone].append(page)
            else:
                page.close()
        faults, self.faults[:] = self.faults[:], []
        return faults


def _wipe(page, device):
    # A blank page that a script opens stays in the process, and has the storage of the page before it.
    with page.expect_navigation(url="about:blank"):
        page.evaluate("void setTimeout(() => location.replace('about:blank'))")
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.context.clear_cookies()
    page.context.set_offline(False)
    page.unroute_all()
    page.set_viewport_size(device["viewport"])
