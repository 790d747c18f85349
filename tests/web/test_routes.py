"""Every route, tried by everyone. A new route fails here until it is listed."""

from types import SimpleNamespace

import pytest
from django.contrib import admin
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone

from accounts import tokens
from accounts.models import ApiToken
from games.models import Codebook, Match, Message, ModelCall, Scenario, Simulation
from games.play import occupants
from games.play.help_terms import HelpTerms
from games.research.benchmarks import results
from games.research.claims import samples
from tests.benchmarks.orders import ordered
from tests.support.matches import BOT, OPEN, auction, client_of, negotiation, play_out, say
from tests.support.scenarios import CAMP
from tests.support.studies import make_study

# The match's host and another player in it; a signed-in outsider; staff in the Researchers group; a superuser.
ROLES = ("stranger", "host", "player", "spectator", "researcher", "admin")
EVERYONE = set(ROLES)
SIGNED_IN = EVERYONE - {"stranger"}
SEATED, HOST, STAFF, ADMIN = {"host", "player"}, {"host"}, {"researcher", "admin"}, {"admin"}


def routes(w):
    """By route: who gets through, the method, the address's arguments, and any form data."""
    running, waiting, over, study = w.running.key, w.waiting.key, w.over.key, w.study.pk
    label = {"message": w.message.pk, "codebook": Codebook.objects.get().pk}
    open_pages = ("lobby", "leaderboards", "login", "sign_up", "health", "admin:login", "api:openapi-json")
    return {
        **dict.fromkeys((*open_pages, "api:openapi-view", "api:list_variants"), (EVERYONE, "get", [])),
        **dict.fromkeys(("password_reset", "password_reset_done", "password_reset_complete"), (EVERYONE, "get", [])),
        **dict.fromkeys(("rules", "new_match", "leaderboard"), (EVERYONE, "get", ["auction"])),
        **dict.fromkeys(
            ("profile", "delete_account", "password_change", "password_change_done"), (SIGNED_IN, "get", [])
        ),
        "password_reset_confirm": (EVERYONE, "get", ["x", "y"]),
        "logout": (EVERYONE, "post", []),
        "revoke_token": (HOST, "post", [w.token.pk]),
        "guest_name": (EVERYONE, "post", [], {"name": "Maya"}),
        "seek": (EVERYONE, "post", ["auction"]),
        "seeking": (EVERYONE, "get", []),
        **dict.fromkeys(("still_seeking", "stop_seeking"), (EVERYONE, "post", [])),
        "play_now": (EVERYONE, "post", ["auction"]),
        "join": (EVERYONE, "get", [w.waiting.invite]),
        "table": (SEATED, "get", [running]),
        **dict.fromkeys(("results", "replay", "review", "talk", "guess"), (SEATED, "get", [over])),
        **dict.fromkeys(("start", "cancel"), (HOST, "post", [waiting])),
        "fill": (HOST, "post", [waiting], {"agent": "bot:greedy"}),
        "remove": (HOST, "post", [waiting, 1]),
        "leave": (SEATED, "post", [running]),
        "assistant": (SEATED, "post", [running], {"act": "choose", "kind": "coach"}),
        "call_off": (SEATED, "post", [w.called_off.key]),
        "rematch": (SEATED, "post", [over]),
        "try_again": (SEATED, "post", [over, 0]),
        **dict.fromkeys(("study", "withdraw", "declined"), (EVERYONE, "get", ["trial"])),
        **dict.fromkeys(("still_waiting", "still_here", "note_focus"), (EVERYONE, "post", ["trial"])),
        "live_code": (EVERYONE, "get", []),
        "live_session": (EVERYONE, "get", [w.session.code]),
        "admin:study_new_class": (STAFF, "get", []),
        "admin:study_competition": (STAFF, "get", [study]),
        "admin:games_scenario_change": (STAFF, "get", [w.scenario.pk]),
        "admin:study_open_session": (STAFF, "post", [study]),
        **dict.fromkeys(("admin:study_host", "admin:study_project"), (STAFF, "get", [study, w.session.code])),
        "admin:study_control": (STAFF, "post", [study, w.session.code], {"act": "end"}),
        "api:api-root": (set(), "get", []),
        "api:list_matches": (SIGNED_IN, "get", []),
        "api:create": (SIGNED_IN, "json", [], {"variant": "Negotiation-v0", "seats": ["me", "invite"]}),
        "api:queue": (SIGNED_IN, "json", [], {"variant": "Negotiation-v0"}),
        "api:take_invite": (SIGNED_IN, "json", [w.waiting.invite], {}),
        "api:read": (HOST, "get", [w.agents.key]),
        "api:move": (HOST, "json", [w.agents.key], {"turn": 0, "text": ""}),
        "api:leave": (HOST, "json", [w.agents.key], {}),
        **dict.fromkeys(("admin:index", "admin:desk_monitor", "admin:desk_compare"), (STAFF, "get", [])),
        "benchmark": (EVERYONE, "get", [w.benchmark.pk]),
        "play_the_panel": (EVERYONE, "post", [w.benchmark.pk, 0]),
        "admin:benchmark_site": (STAFF, "get", [w.benchmark.pk]),
        "admin:desk_preferences": (STAFF, "post", []),
        "admin:desk_export": (STAFF, "get", ["jsonl"]),
        "admin:desk_seen": (STAFF, "get", [w.running.pk, 0]),
        "admin:desk_prompt": (STAFF, "get", [w.running.pk, w.call.pk]),
        "admin:desk_label": (STAFF, "post", [w.running.pk], label),
        "admin:desk_correct": (STAFF, "get", [w.over.pk, w.drawn.message_id]),
        "admin:desk_check": (STAFF, "get", [w.drawn.sample_id, w.drawn.message_id]),
        "admin:games_sample_change": (STAFF, "get", [w.drawn.sample_id]),
        "admin:desk_new_fork": (STAFF, "get", [w.over.pk]),
        "admin:desk_control": (ADMIN, "post", [w.running.pk], {"act": "pause"}),
        "admin:games_match_change": (STAFF, "get", [w.running.pk]),
        **dict.fromkeys(("admin:study_live", "admin:study_findings"), (STAFF, "get", [study])),
        **dict.fromkeys(("admin:study_people", "admin:study_simulate", "admin:study_sample"), (STAFF, "get", [study])),
        **dict.fromkeys(("admin:study_conditions", "admin:study_download"), (STAFF, "get", [study])),
        **dict.fromkeys(("admin:study_new_condition", "admin:study_new_question"), (STAFF, "get", [study])),
        "admin:study_step": (STAFF, "get", [study, "rounds"]),
        "admin:study_condition": (STAFF, "get", [study, w.study.conditions.get().pk]),
        "admin:study_question": (STAFF, "get", [w.question.study_id, w.question.pk]),
        "admin:study_remove": (STAFF, "post", [w.question.study_id, "questions", w.question.pk]),
        "admin:study_start": (STAFF, "post", [], {"design": "blank"}),
        "admin:study_load": (STAFF, "post", []),
        "admin:study_clone": (STAFF, "post", [study]),
        "admin:desk_next_uncoded": (STAFF, "get", [w.running.pk]),
        "admin:study_stage": (STAFF, "post", [study], {"to": "pilot"}),
        "hand_over": (EVERYONE, "post", ["trial"]),
        "admin:study_preview": (STAFF, "post", [study], {"condition": w.study.conditions.get().pk}),
        "admin:study_export": (STAFF, "get", [study, "csv"]),
        "admin:study_withdraw": (ADMIN, "post", [study], {"who": "pid"}),
        **dict.fromkeys(("admin:study_payments", "admin:study_pay", "admin:study_key"), (ADMIN, "get", [study])),
        "admin:study_bonus_file": (ADMIN, "get", [study, w.bonus_file.token]),
        "admin:study_mark": (ADMIN, "post", [study, w.bonus_file.token], {"act": "paid"}),
        **dict.fromkeys(("admin:password_change", "admin:password_change_done", "admin:jsi18n"), (STAFF, "get", [])),
        "admin:app_list": (STAFF, "get", ["games"]),
        "admin:auth_user_password_change": (ADMIN, "get", [w.running.host_id]),
        **{f"admin:{name}_changelist": (who, "get", []) for name, who in LISTS.items()},
        **{f"admin:{name}_add": (ADDERS.get(name, set()), "get", []) for name in LISTS},
    }


_RESEARCH = "match player move message item valuation bid resource offer vote guess modelcall languagemodel tournament"
LISTS = {
    f"games_{name}": STAFF
    for name in f"{_RESEARCH} codebook coding codingrun sample fork study benchmark scenario".split()
}
LISTS |= dict.fromkeys(
    ("accounts_user", "auth_group", "axes_accessattempt", "axes_accesslog", "axes_accessfailurelog"), ADMIN
)
ADDERS = dict.fromkeys(
    ("games_codebook", "games_study", "games_tournament", "games_benchmark", "games_scenario"), STAFF
)
ADDERS |= dict.fromkeys(("games_languagemodel", "accounts_user", "auth_group"), ADMIN)
# Django's own pages for one row, which check the same permissions as its list.
DJANGOS_OWN = {f"admin:{name}_{page}" for name in LISTS for page in ("change", "delete", "history")}
DJANGOS_OWN |= {"admin:autocomplete", "admin:view_on_site", "admin:logout", "admin:None"}


@pytest.fixture
def world(ann, ben, cat, researcher, admin_user, model):
    users = dict(zip(ROLES, (None, ann, ben, cat, researcher, admin_user), strict=True))
    secrets = {role: tokens.issue(user, "agent") for role, user in users.items() if user}
    token, running = ApiToken.objects.get(user=ann), auction(ann, ben, BOT, help=HelpTerms().stored())
    say(running, 0, "[Broadcast: hi]")
    called_off = negotiation(ann, ben)
    Match.objects.filter(pk=called_off.pk).update(status="cancelled", ending="model_failed")
    study = make_study({"people": 2})
    study.participants.create(recruiter="prolific", recruiter_id="pid", is_pilot=True)
    Simulation.objects.create(study=study, participants=1, gap_seconds=1, report="A report")
    message, over = Message.objects.get(), play_out(negotiation(ann, ben))
    benchmark = ordered("bot:random", status="finished", published_at=timezone.now())
    benchmark.published = results.of_benchmark(benchmark)
    benchmark.save()
    return SimpleNamespace(
        benchmark=benchmark,
        scenario=Scenario.objects.create(title="Camp", content=CAMP),
        users=users,
        secrets=secrets,
        token=token,
        running=running,
        called_off=called_off,
        message=message,
        call=ModelCall.objects.create(model=model, match=running, request={}),
        waiting=auction(ann, ben, OPEN, OPEN),
        over=over,
        drawn=samples.draw(Match.objects.all(), None, 1).drawn.get(),
        agents=negotiation(occupants.agent(token), BOT),
        study=study,
        bonus_file=study.bonus_files.create(is_pilot=False, token="P1-0"),
        session=study.sessions.create(),
        question=make_study({"people": 2}, slug="pilot", launched_at=None).questions.create(kind="text", text="Why?"),
    )


def names(resolver, namespace=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from names(entry, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield f"{namespace}{entry.name}"


def gets_through(world, role, name, method, arguments, data=None):
    client = client_of(world.users[role])
    headers = {"Authorization": f"Bearer {world.secrets.get(role)}"}
    kind = {"content_type": "application/json"} if method == "json" else {}
    send = client.get if method == "get" else client.post
    response = send(reverse(name, args=arguments), data, headers=headers, **kind)
    assert response.status_code in (200, 204, 302, 401, 403, 404, 503), (name, role, response)
    is_sent_to_sign_in = "login/?next=" in response.get("Location", "")
    was_refused = any(each.level_tag == "error" for each in getattr(response.wsgi_request, "_messages", []))
    return response.status_code not in (401, 403, 404) and not is_sent_to_sign_in and not was_refused


@pytest.mark.django_db
def test_every_route_is_listed(world):
    assert set(names(get_resolver())) - DJANGOS_OWN - set(routes(world)) == set()
    assert set(LISTS) == {f"{model._meta.app_label}_{model._meta.model_name}" for model in admin.site._registry}


@pytest.mark.django_db
@pytest.mark.parametrize("role", ROLES)
@pytest.mark.slow
def test_each_route_lets_through_exactly_whom_it_should(world, role):
    wrong = []
    for name, (allowed, *request) in routes(world).items():
        with transaction.atomic():
            if gets_through(world, role, name, *request) != (role in allowed):
                wrong.append(name)
            transaction.set_rollback(True)
    assert wrong == []
