"""Run by `manage.py shell` on a released database: opens every page, and plays the running matches to their end."""

from dataclasses import field, fields, make_dataclass, replace
from functools import cache

from django.contrib import admin
from django.test import Client, modify_settings

from accounts.models import User
from games.models import Benchmark, Guess, LiveSession, Match, Message, Participant, Study, Tournament
from games.models.folding import for_search
from games.play import occupants
from games.play.afterwards import guessing
from games.research import forks
from games.research.benchmarks import results
from games.rules import GAMES, register
from games.rules.options import Choice
from tests.support.matches import play_out

# It scans the static files for each new client, and no page here needs one.
STATIC_FILES = "servestatic.middleware.ServeStaticMiddleware"


def grown(game):
    """The game as a later release might have it: with one more option, which its state needs."""
    is_frozen = game.state_type.__dataclass_params__.frozen
    later = make_dataclass("Later", [("mood", str, field(kw_only=True))], bases=(game.state_type,), frozen=is_frozen)

    def with_mood(state, mood):
        return later(**{each.name: getattr(state, each.name) for each in fields(game.state_type)}, mood=mood)

    def apply(state, seat, move):
        after, events = game.apply(state, seat, move)
        return with_mood(after, state.mood), events

    return replace(
        game,
        options=(*game.options, Choice(name="mood", label="Mood", default="calm", choices={"calm": "Calm"})),
        state_type=later,
        start=lambda options, seats, deal: with_mood(game.start(options, seats, deal), options["mood"]),
        apply=apply,
    )


def grow_the_rules():
    for game in list(GAMES.values()):
        register(grown(game))


@cache
def browser_of(user):
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def opens(user, *paths):
    for path in paths:
        response = browser_of(user).get(path, follow=True)
        assert response.status_code == 200, (path, response)
        assert response.getvalue(), path


def open_every_page(reader):
    desk = "/admin/games/match/"
    opens(reader, "/", "/admin/", *(desk + page for page in ("compare/", "monitor/", "export/jsonl/", "export/csv/")))
    for model in admin.site._registry:
        listing = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        opens(reader, listing, *(f"{listing}{row.pk}/change/" for row in model._default_manager.all()[:12]))
    for study in Study.objects.all():
        opens(
            reader,
            *(
                f"/admin/games/study/{study.pk}/{page}/"
                for page in ("live", "report", "people", "pay", "key", "export/csv")
            ),
        )
    for session in LiveSession.objects.all():
        host = f"/admin/games/study/{session.study_id}/sessions/{session.code}/"
        opens(reader, host, f"{host}projector/")
    for participant in Participant.objects.exclude(user=None):
        opens(participant.user, participant.study.get_absolute_url())
    for match in Match.objects.all():
        opens(reader, f"/join/{match.invite}/", f"{desk}{match.pk}/seen/0/", f"{desk}{match.pk}/fork/")
        opens(reader, *(f"{desk}{match.pk}/prompt/{call.pk}/" for call in match.calls.all()))
        for player in match.players.exclude(user=None):
            table = match.get_absolute_url()
            opens(player.user, "/accounts/profile/", table, f"{table}results/", f"{table}replay/?move=1")
            if player.kind == "person" and not match.continue_url:
                opens(player.user, f"{table}review/", f"{table}talk/")
            if player.help:
                opens(player.user, f"{table}assistant/")


@modify_settings(MIDDLEWARE={"remove": STATIC_FILES})
def walk():
    reader = User.objects.create_superuser("reader")
    open_every_page(reader)
    assert all(message.folded == for_search(message.text) for message in Message.objects.all())
    assert all(
        each.only_rotates or each.order for each in Tournament.objects.filter(benchmark=None).exclude(matches=None)
    )
    for benchmark in Benchmark.objects.all():
        assert results.of_benchmark(benchmark)["ranking"] == benchmark.published["ranking"]
        opens(reader, f"/benchmarks/{benchmark.pk}/", f"/admin/games/benchmark/{benchmark.pk}/site/")
    for guess in Guess.objects.all():
        assert guess.stand_in == guessing.stand_ins(guess.subject.match_id).get(guess.subject.seat, "")
    auctions = Match.objects.filter(game="auction", ending="completed")
    assert all("revenue" in values["match"] for values in auctions.values_list("measures", flat=True))
    priced = Match.objects.filter(game__in=("auction", "negotiation"), ending="completed", fork=None)
    priced = priced.exclude(moves__author__in=("clock", "stand_in"))
    assert priced
    assert all("loss_to_expert" in values["0"] for values in priced.values_list("measures", flat=True))
    for match in Match.objects.filter(status="running"):
        assert play_out(match).status == "finished"
    for match in Match.objects.filter(ending="completed", move_count__gt=2)[:3]:
        assert play_out(forks.fork(match, 2, [occupants.STOCK_BOT] * match.players.count(), 1).matches.get())
    Match.objects.update(measures=None)
    open_every_page(reader)
    assert "measures_failed" not in str(list(Match.objects.values_list("measures")))
