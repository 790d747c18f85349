"""Nothing about a match that is over may change."""

import json
from contextlib import suppress
from datetime import timedelta

import pytest

from accounts import tokens
from accounts.models import ApiToken
from games.models import Match
from games.play import clock, control, moves, occupants
from games.play.errors import Refused
from games.play.lobby import seating
from games.play.locking import locked
from games.research.archive.formats import FORMATS
from games.research.study_records import flags_of
from tests.support.http import Session
from tests.support.matches import BOT, auction, play_out, say
from tests.support.sockets import move, open_table, read_until


def all_about(match):
    matches = Match.objects.filter(pk=match.pk)
    row = {name: value for name, value in matches.values().get().items() if name not in ("counted_at", "measures")}
    export = b"".join(FORMATS["jsonl"].write(matches))
    return row, list(match.players.order_by("seat").values()), export, flags_of(matches)


@pytest.mark.parametrize("ending", ["completed", "aborted"])
def test_no_way_in_changes_it(start_server, ending, ann, ben, cat, admin_user):
    token = tokens.issue(ben, "helper")
    match = auction(ann, occupants.agent(ApiToken.objects.get()), cat, rounds=0)
    agent = match.players.get(seat=1)
    say(match, 0, ""), say(match, 1, "")
    control.put_in_stand_in(match.pk, 0), control.put_in_stand_in(match.pk, 1)
    play_out(match) if ending == "completed" else control.abort(match.pk)
    before, server = all_about(match), start_server()
    assert "dropout" in before[-1][match.pk]

    for user in (ann, cat):
        with open_table(server, match, user) as socket:
            socket.send(json.dumps({"type": "back"}))
            read_until(socket, 'data-result="back"')
            socket.send(move(1, {"bid-0": "5"}))
            read_until(socket, 'data-result="refused"')
        with Session(server, user) as browser:
            for button in ("leave", "start", "cancel", "fill", "remove/1", "guess"):
                assert browser.post(f"/m/{match.key}/{button}/", {"agent": "bot:greedy"}).status_code == 200
            browser.post(f"/join/{match.invite}/")
    with Session(server) as program:
        program.headers["Authorization"] = f"Bearer {token}"
        assert program.post(f"/api/v1/invites/{match.invite}").status_code == 200
        assert program.get(f"/api/v1/matches/{match.key}?wait=1").status_code == 200
        assert program.post(f"/api/v1/matches/{match.key}/moves", json={"turn": 1, "text": ""}).status_code == 409
        assert program.post(f"/api/v1/matches/{match.key}/leave").status_code == 204
    with Session(server, admin_user) as staff:
        for act in ("pause", "resume", "add_time", "stand_in", "abort"):
            assert staff.post(f"/admin/games/match/{match.pk}/control/", {"act": act, "seat": 2}).status_code == 200
    # What was on its way when the match ended.
    seating.set_presence(match.pk, ann.pk, present=True)
    seating.agent_attends(match.pk, agent.pk)
    moves.time_out(match.pk, 2)
    clock.run_out(match.pk, 2, 0)
    with suppress(Refused):
        moves.play_text(match.pk, 0, 1, "stand_in", "")
    assert all_about(match) == before


@pytest.mark.django_db
def test_the_lock_itself_refuses(ann):
    match = play_out(auction(ann, BOT, BOT))
    before = all_about(match)
    with pytest.raises(Refused, match="over"), locked(match.pk) as table:
        table.players[0].score += 1
    with pytest.raises(Refused, match="over"), locked(match.pk) as table:
        table.match.finished_at += timedelta(hours=1)
    assert all_about(match) == before
