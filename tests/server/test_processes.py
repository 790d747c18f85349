"""Several processes, health, and shutting down."""

import subprocess
import sys

import pytest
from django.utils import timezone

from accounts.models import User
from games.live.seeking import SHOWN_AFTER
from games.models import ModelCall, Player, Seeker
from tests.support import clock, forked
from tests.support.http import Session
from tests.support.matches import BOT, is_finished, negotiation
from tests.support.server import ROOT, eventually, free_port, server_environment


def manage(*arguments, **variables):
    return forked.manage(server_environment(**variables), *arguments)


def test_a_second_process_without_redis_is_refused_with_the_reason(start_server):
    start_server(env=server_environment(REDIS_URL=""))
    for arguments in (["run", "--port", str(free_port())], ["runagents"]):
        refused = manage(*arguments, REDIS_URL="")
        assert (refused.returncode, "inside one process only" in refused.stderr) == (1, True)


def test_health_names_the_part_that_is_down(start_server):
    healthy = Session(start_server())
    eventually(lambda: healthy.get("/health/").status_code == 200)
    down = Session(start_server(env=server_environment(REDIS_URL=f"redis://127.0.0.1:{free_port()}"))).get("/health/")
    assert (down.status_code, down.json()) == (503, {"database": True, "clock": True, "redis": False})


def test_the_deployment_check_is_clean_behind_tls(db):
    checked = manage("check", "--deploy", "--fail-level", "WARNING", PARLEY_URL="https://parley.example.org")
    assert checked.returncode == 0, checked.stderr


def test_shutting_down_waits_for_a_call_in_flight(server, model, model_server, ann):
    model_server.delay = 2
    negotiation(model, ann)
    eventually(lambda: model_server.requests)
    server.stop()
    assert (server.process.returncode, ModelCall.objects.get().outcome) == (0, "ok")
    assert not Player.objects.exclude(claimed_by=None).exists()


@pytest.mark.services
def test_two_web_processes_seat_each_seeker_once(start_server):
    servers = [start_server(), start_server()]
    people = [User.objects.create_user(f"p{number}") for number in range(6)]
    pages = [Session(servers[number % 2], user) for number, user in enumerate(people)]
    now = timezone.now()
    Seeker.objects.bulk_create(Seeker(user=user, game="negotiation", due_at=now, seen_at=now) for user in people)
    clock.advance(SHOWN_AFTER.total_seconds())

    def tables():
        urls = [page.post("/waiting/here/").json()["table_url"] for page in pages]
        return all(urls) and urls

    urls = eventually(tables, 90)
    assert [user.seats.get().match.get_absolute_url() for user in people] == urls
    assert len(set(urls)) == 3


@pytest.mark.services
def test_workers_play_when_the_web_process_leaves_it_to_them(start_server, model):
    start_server(env=server_environment(PARLEY_AGENTS="workers"))
    matches = [negotiation(model, BOT) for _ in range(6)]
    command = [sys.executable, "manage.py", "runagents"]
    workers = [subprocess.Popen(command, cwd=ROOT, env=server_environment(), stdout=subprocess.PIPE) for _ in range(2)]
    try:
        assert [worker.stdout.readline()[:7] for worker in workers] == [b"Playing"] * 2
        eventually(lambda: all(map(is_finished, matches)), 60)
    finally:
        for worker in workers:
            worker.terminate()
    assert [worker.wait(30) for worker in workers] == [0, 0]
    assert ModelCall.objects.count() == model.seats.filter(moves__author="model").count()
