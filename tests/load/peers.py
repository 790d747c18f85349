"""The projects that Parley is measured beside, each in a virtual environment of its own."""

import html
import json
import os
import re
import subprocess
import sys

import httpx2

from tests.load.cluster import ROOT, Process, free_port
from tests.load.driver import Table, open_socket

_SETTINGS = """
SESSION_CONFIGS = [dict(name="chat", app_sequence=["chat"], num_demo_participants=3)]
SESSION_CONFIG_DEFAULTS = dict(real_world_currency_per_point=1, participation_fee=0)
LANGUAGE_CODE, REAL_WORLD_CURRENCY_CODE, SECRET_KEY, ADMIN_USERNAME = "en", "USD", "bench", "admin"
"""
_APP = """
from otree.api import *

class C(BaseConstants):
    NAME_IN_URL, PLAYERS_PER_GROUP, NUM_ROUNDS = "chat", 3, 1

class Subsession(BaseSubsession):
    pass

class Group(BaseGroup):
    pass

class Player(BasePlayer):
    pass

class Line(ExtraModel):
    group = models.Link(Group)
    player = models.Link(Player)
    text = models.LongStringField()

class Talk(Page):
    @staticmethod
    def live_method(player, data):
        Line.create(group=player.group, player=player, text=data["text"])
        return {0: {"from": player.id_in_group, "text": data["text"]}}

page_sequence = [Talk]
"""


def programs(name, *requirements):
    folder = ROOT / ".venv" / "peers" / name
    if not (folder / "ready").exists():
        print(f"Installing {name} ...", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "-q", *requirements], check=True, stdout=sys.stderr)
        (folder / "ready").touch()
    return folder / "bin"


async def otree_tables(cluster, count):
    """An oTree live page on PostgreSQL that stores each message and sends it to the group."""
    folder, port = cluster.folder / "otree", free_port()
    for name, text in {
        "settings.py": _SETTINGS,
        "chat/__init__.py": _APP,
        "chat/Talk.html": "{{ block content }}Talk{{ endblock }}",
        "_static/a": "",
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    tools = programs("otree", "otree>=6,<7", "psycopg2-binary")
    env = os.environ | {"DATABASE_URL": cluster.postgres.new_database("otree"), "OTREE_PRODUCTION": "1"}
    env["PATH"] = f"{tools}:{env['PATH']}"
    subprocess.run([tools / "otree", "resetdb", "--noinput"], cwd=folder, env=env, check=True, capture_output=True)
    command = [tools / "otree", "prodserver", f"127.0.0.1:{port}"]
    cluster.keep(Process(command, cluster.folder / "otree.log", port, cwd=folder, env=env).start())

    sockets = []
    with httpx2.Client(
        base_url=f"http://127.0.0.1:{port}", follow_redirects=True, timeout=120, trust_env=False
    ) as http:
        code = http.post("/api/sessions", json={"session_config_name": "chat", "num_participants": 3 * count}).json()[
            "code"
        ]
        people = http.post(f"/api/get_session/{code}", json={}).json()["participants"]
        for person in sorted(people, key=lambda person: person["id_in_session"]):
            path = html.unescape(
                re.search(r"/live\?[^\"']+", http.get(f"/InitializeParticipant/{person['code']}").text)[0]
            )
            sockets.append(await open_socket(f"ws://127.0.0.1:{port}{path}"))
    return [
        Table(sockets[start : start + 3], lambda turn, text: json.dumps({"text": text}))
        for start in range(0, len(sockets), 3)
    ]


def offline_steps(peer):
    """Steps a second of ten-turn negotiations, on the mix of replies that `tests.load.offline` describes."""
    python = programs("textarena", "textarena==0.7.4") / "python" if peer else sys.executable
    command = [python, "-m", "tests.load.offline", "textarena" if peer else "parley"]
    return float(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout.split()[-1])
