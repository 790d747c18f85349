"""A page's side of the table's socket."""

import json

from websockets.sync.client import connect

from games.live import fragments
from games.play import knowledge
from games.play.storage import snapshot
from tests.support.matches import session_of


def open_table(server, match, user, **options):
    stage = fragments.stage(knowledge.of_user(snapshot.load(pk=match.pk), user and user.pk))
    return connect(
        f"ws://127.0.0.1:{server.port}/ws/m/{match.key}/?stage={stage}",
        additional_headers={"Cookie": f"sessionid={session_of(user)}"} if user else {},
        proxy=None,
        **{"origin": server.url} | options,
    )


def move(turn, fields=None):
    return json.dumps({"type": "move", "turn": turn, "fields": fields or {}})


def read_until(socket, text):
    while text not in (frame := socket.recv(timeout=30)):
        pass
    return frame
