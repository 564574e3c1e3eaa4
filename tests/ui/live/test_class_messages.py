"""Who may do what, on a real server."""

import http.client
import json
import signal
import urllib.error
import urllib.request
from types import SimpleNamespace

import pytest

from sir_ui.live.changes import HOLD_SECONDS
from tests.support.classes import accepted, joined, send
from tests.support.serving import DIRECT, serving

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def url():
    with serving() as server:
        yield server.url
        assert "Traceback" not in server.log.read_text()


def new_class(url):
    started = accepted(url, "start", link="lesson=threshold")
    token = joined(url, started["code"])
    return SimpleNamespace(**started, token=token, round=accepted(url, "follow", token=token)["round"]["id"])


def test_nothing_that_a_student_has_can_steer_the_class_or_read_its_answers(url):
    ours = new_class(url)
    before = accepted(url, "watch", key=ours.key)
    messages = {
        "open": {"link": "lesson=flatten"},
        "steer": {"round": ours.round, "revealed": True},
        "reset": {"round": ours.round},
        "invite": {"root": f"{url}/"},
        "end": {},
        "download": {},
        "watch": {},
    }
    for action, message in messages.items():
        assert send(url, action, key=ours.token, **message)[0] == 404
        assert send(url, action, key=ours.code, **message)[0] == 400
        assert send(url, action, token=ours.token, **message)[0] == 400
    assert accepted(url, "watch", key=ours.key) == before
    assert ours.key not in json.dumps([before, accepted(url, "invite", key=ours.key, root=f"{url}/")])


def test_neither_a_student_nor_a_teacher_reaches_another_class(url):
    ours, theirs = new_class(url), new_class(url)
    accepted(url, "answer", token=theirs.token, round=theirs.round, answer={"choice": 2})
    assert send(url, "answer", token=ours.token, round=theirs.round, answer={"choice": 1})[0] == 409
    assert send(url, "join", token=ours.token, code=theirs.code)[0] == 409
    accepted(url, "steer", key=ours.key, round=theirs.round, revealed=True)
    accepted(url, "reset", key=ours.key, round=theirs.round)
    assert accepted(url, "watch", key=ours.key, seen={"round": theirs.round})["answers"] == {}
    state = accepted(url, "follow", token=ours.token, seen={"round": theirs.round})
    assert (state["code"], state["answer"]) == (ours.code, None)
    state = accepted(url, "watch", key=theirs.key)
    assert (state["round"]["id"], state["round"]["revealed"], state["students"]) == (theirs.round, False, 1)


def test_a_phone_learns_neither_the_answer_nor_the_tally_before_the_reveal(url):
    ours = new_class(url)
    sent = accepted(url, "answer", token=ours.token, round=ours.round, answer={"choice": 3, "text": "Hello"})
    state = accepted(url, "follow", token=ours.token)
    assert sent["answer"] == state["answer"] == {"choice": 3, "text": "Hardly anybody"}
    assert state.keys() == {"code", "revision", "round", "content", "name", "answer"}
    assert "correct" not in json.dumps(state)
    accepted(url, "steer", key=ours.key, round=ours.round, revealed=True)
    assert accepted(url, "follow", token=ours.token)["content"]["solution"]["correct"] == 3
    assert send(url, "answer", token=ours.token, round=ours.round, answer={"choice": 1})[0] == 409


def test_wrong_codes_do_not_lock_out_their_address(url):
    ours = new_class(url)
    assert {send(url, "join", code="BCDFGHJK", token="0" * 32)[0] for _ in range(25)} == {404}
    assert accepted(url, "follow", token=joined(url, ours.code))["code"] == ours.code


def test_a_student_who_sends_too_fast_is_slowed_alone(url):
    ours = new_class(url)
    assert any(
        send(url, "follow", token=ours.token, seen={"round": ours.round})[0] == 429 for _ in range(600)
    )
    accepted(url, "follow", token=joined(url, ours.code))


@pytest.mark.parametrize(
    ("body", "kind", "status", "cause"),
    [
        (json.dumps({"link": "a" * 15_980}), "application/json", 400, "not a link"),
        (json.dumps({"link": "a" * 16_000}), "application/json", 413, "at most 16 kB"),
        ('{"link": "lesson=flatten"}', "text/plain", 415, "application/json"),
        ('{"link": 3}', "application/json", 400, "at “link”"),
        ("[" * 5000, "application/json", 400, "cannot be read"),
    ],
    ids=["longest", "too long", "a form", "wrong type", "not JSON"],
)
def test_a_bad_message_gets_a_sentence(url, body, kind, status, cause):
    with pytest.raises(urllib.error.HTTPError) as refused:
        DIRECT.open(
            urllib.request.Request(f"{url}/sirlab-class/start", body.encode(), {"Content-Type": kind})
        )
    with refused.value as reply:
        assert reply.code == status
        assert cause in json.load(reply)["error"]


def test_a_server_that_cannot_store_classes_says_so_and_stops_without_waiting_for_polls(tmp_path):
    (cache := tmp_path / "cache").write_text("a file, where a folder should be")
    with serving(SIRLAB_CACHE=str(cache)) as server:
        status, reply = send(server.url, "start", link="lesson=threshold")
        assert status == 500
        assert "SIRLAB_CACHE must be a writable folder" in reply["error"]
        cache.unlink()
        ours = new_class(server.url)
        poll = http.client.HTTPConnection(server.url.removeprefix("http://"))
        body = json.dumps({"token": ours.token, "seen": {"revision": 1}})
        poll.request("POST", "/sirlab-class/follow", body, {"Content-Type": "application/json"})
        accepted(server.url, "watch", key=ours.key)  # by its reply, the poll has arrived
        server.process.send_signal(signal.SIGINT)
        server.process.wait(HOLD_SECONDS / 2)
        assert poll.getresponse().status == 503
        poll.close()
