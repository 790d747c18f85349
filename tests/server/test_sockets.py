"""The table's socket, over a real connection."""

import json
import re

import pytest
from django.contrib.sessions.models import Session
from websockets.exceptions import ConnectionClosed, InvalidStatus

from accounts.models import User
from games.models import Move
from games.play import moves
from tests.support.matches import BOT, auction, known, negotiation, say
from tests.support.server import eventually
from tests.support.sockets import move, open_table, read_until

pytestmark = pytest.mark.both_databases


def test_a_socket_needs_the_right_origin_and_a_right_to_watch(server, ann, ben):
    match = negotiation(ann, BOT)
    for user, origin in ((ann, "http://elsewhere.test"), (ann, "http://127.0.0.1:1"), (ann, "null"), (ann, None)):
        with pytest.raises(InvalidStatus, match="403"):
            open_table(server, match, user, origin=origin)
    for user in (ben, None):
        with pytest.raises(InvalidStatus, match="403"):
            open_table(server, match, user)
    with open_table(server, match, ann) as socket:
        assert "Your turn" in read_until(socket, "status")


def test_only_its_holder_moves_a_seat(server, ann, ben, cat):
    match = negotiation(ann, ben, is_public=True)
    for user, cause in ((None, "no seat"), (cat, "no seat"), (ben, "not your turn")):
        with open_table(server, match, user) as socket:
            socket.send(json.dumps({"type": "move", "turn": 0, "seat": 0, "fields": {"seat": "0"}}))
            assert cause in read_until(socket, "refused")
    assert not Move.objects.exists()


def test_bad_frames_are_refused_with_their_cause_and_the_socket_lives_on(server, ann, ben):
    with open_table(server, negotiation(ann, ben), ann) as socket:
        for frame, cause in (
            (b"\x00", "not binary"),
            ("{", "not valid JSON"),
            ("[" * 100_000, "not valid JSON"),
            ("[]", "must be an object"),
            ('{"type": ["move"]}', "must be an object"),
            ('{"type": "move", "turn": true, "fields": {}}', "name its turn"),
            ('{"type": "move", "turn": 0, "fields": {"a": 1}}', "at most 64 strings"),
            (move(10**30), "not the open turn"),
            (move(0, {"say-all": "x" * 4001}), "the limit is 4,000"),
            (move(0, {"say-all": "x" * 600_000}), "the limit is 512 KiB"),
        ):
            socket.send(frame)
            assert cause in read_until(socket, "refused")
        socket.send(move(0, {"say-all": "\ud800\x00<b>", "\ud800": "\x00"}))
        assert "\ufffd\ufffd&lt;b&gt;" in read_until(socket, "thread-all")
        with pytest.raises(ConnectionClosed):  # noqa: PT012
            socket.send("x" * 2_000_000)
            read_until(socket, "never")


def test_a_seats_frames_show_no_trace_of_others_whispers_or_refusals(server, ann, ben, cat):
    def frames_after(*texts):
        match = auction(ann, ben, cat)
        with open_table(server, match, cat) as socket:
            read_until(socket, "presence here")
            for text in texts:
                say(match, 0, text)
            frame = read_until(socket, "thread-all")
        return frame.split("data-deadline")[0]

    assert frames_after("[Broadcast: hi]") == frames_after("[Whisper 9: x]", "[Whisper 1: x] [Broadcast: hi]")


def test_signing_out_closes_the_socket(server, ann, ben):
    with open_table(server, negotiation(ann, ben), ann) as socket:
        read_until(socket, "status")
        Session.objects.all().delete()
        with pytest.raises(ConnectionClosed, match="4000"):
            read_until(socket, "never")


@pytest.mark.services
def test_two_processes_serve_one_table(start_server, ann, ben):
    match = auction(ann, BOT, ben)
    with open_table(start_server(), match, ann) as first, open_table(start_server(), match, ben) as second:
        first.send(move(0, {"say-2": "across processes"}))
        assert "ann</bdi> whispered to you" in read_until(second, "across processes")
        eventually(lambda: known(match, 2).view.is_asked)
        second.send(move(0))
        read_until(first, "Bidding is open")
    assert match.moves.filter(author="bot", turn=0).count() == 1


def test_a_move_of_3000_whispers_reaches_the_next_seat_in_frames_that_fit(server, ann, ben):
    match = auction(ann, ben, BOT, rounds=2)
    with open_table(server, match, ben) as socket:
        read_until(socket, 'id="status"')
        say(match, 0, "".join(f"[Whisper 1: <zq{number}>]" for number in range(3000)))
        frames = []
        while "data-asked" not in (frame := socket.recv(timeout=30)):
            frames.append(frame)
    assert re.findall(r"zq(\d+)", "".join([*frames, frame])) == [str(number) for number in range(3000)]


def test_a_move_that_is_too_long_is_not_stored_whole_and_counts_once(db, ann, ben):
    match = negotiation(ann, ben)
    first, again = (moves.play_text(match.pk, 0, 0, "agent", "x" * 2_000_000) for _ in range(2))
    assert (first, first.result) == (again, "refused")
    assert len(first.raw_text) < 2000
    assert "2,000,000 characters" in first.raw_text


@pytest.mark.parametrize("change", [{"is_active": False}, {"password": "another"}])
def test_an_account_that_is_shut_or_rekeyed_cannot_play_on(server, ann, ben, change):
    match = negotiation(ann, ben)
    with open_table(server, match, ann) as moving, open_table(server, match, ann) as idle:
        read_until(moving, 'id="status"')
        User.objects.filter(pk=ann.pk).update(**change)
        for socket in (moving, idle):
            with pytest.raises(ConnectionClosed):  # noqa: PT012
                if socket is moving:
                    socket.send(move(0))
                read_until(socket, "never sent")
    assert not match.moves.exists()
