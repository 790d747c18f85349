"""The research pages and the exports, with 10,000 matches and 1,000,000 messages."""

import json
import logging
import sys
import time
from pathlib import Path
from random import Random
from statistics import median
from types import SimpleNamespace

import django

MATCHES, MESSAGES_EACH = 10_000, 100
WORDS = "I you the a will bid vote think should we offer trust fair deal really want not and why because".split()  # noqa: SIM905


def _is_copied_key(field):
    return field.primary_key or (field.is_relation and field.related_model._meta.app_label == "games")


def fill():
    """Plays one match, then has PostgreSQL copy its rows, each copy's messages with words of their own."""
    from django.db import connection

    from accounts.models import User
    from games.models import Match, Message, Move, Player
    from games.research import measures, ratings
    from tests.support.matches import conclave, say

    match, rng = conclave(*(User.objects.create_user(name) for name in "abcd"), budget=5000), Random(0)
    for turn in range(MESSAGES_EACH):
        say(match, turn % 4, " ".join(rng.choices(WORDS, k=16)))
    for text in ("", "vote"):
        for seat in range(4):
            say(match, seat, text and f"[{(seat + 1) % 4}]")
    measures.of_matches(Match.objects.all())
    ratings.count_all_new_matches()

    unique = "substr(md5(n::text || '{}'), 1, 16)"
    special = {
        Match: {"uid": "gen_random_uuid()", "key": unique.format("k"), "invite": unique.format("i")}
        | {"created_at": "created_at - n * interval '1 hour'"},
        Message: {name: f"{name} || ' ' || substr(md5((id + n * 1000)::text), 1, 10)" for name in ("text", "folded")},
    }
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        for model in (Match, Player, Move, Message):
            columns = {
                field.column: f'"{field.column}"' + (" + n * 1000" if _is_copied_key(field) else "")
                for field in model._meta.concrete_fields
            } | special.get(model, {})
            names, table = ", ".join(f'"{name}"' for name in columns), model._meta.db_table
            source = f"generate_series(1, {MATCHES - 1}) n, {table}"
            cursor.execute(
                f"INSERT INTO {table} ({names}) SELECT {', '.join(columns.values())} FROM {source} ORDER BY 1"
            )
        cursor.execute("VACUUM ANALYZE")
    assert Message.objects.count() == MATCHES * MESSAGES_EACH
    return match.pk + 5_000_000, Message.objects.order_by("pk")[700_000].text[-10:]


def main(port, pid, quick):
    from accounts.models import User
    from tests.support.http import Session

    (match_id, rare), results = fill(), {}
    browser = Session(SimpleNamespace(url=f"http://127.0.0.1:{port}"), User.objects.get(username="admin"))
    pages = {
        "list": "",
        "filtered_list": "?who=people&game=conclave&ending__exact=completed",
        "rare_search": f"?q={rare}",
        "common_search": "?q=trust",
        "phrase_search": '?q="should trust"',
        "transcript": f"{match_id}/change/",
    }
    for name, path in pages.items():
        times = []
        for _ in range(5):
            started = time.perf_counter()
            page = browser.get(f"/admin/games/match/{path}").raise_for_status()
            times.append(time.perf_counter() - started)
        assert "CharacterConclave-v0 #" in page.text
        results[f"{name}_ms"] = round(1000 * median(times))
    if quick:
        return results
    for extension in ("jsonl", "csv"):
        started, size = time.perf_counter(), 0
        with browser.stream("GET", f"/admin/games/match/export/{extension}/") as download:
            # A reader that stalls must not make the server hoard the rest.
            time.sleep(10)
            for chunk in download.raise_for_status().iter_raw():
                size += len(chunk)
        results[f"{extension}_export"] = f"{size / 1e6:.0f} MB in {time.perf_counter() - started:.0f} s"
    most = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
    return results | {"server_peak_mb": round(most * 1024 / 1e6)}


if __name__ == "__main__":
    django.setup()
    logging.disable(logging.INFO)
    print(json.dumps(main(*map(int, sys.argv[1:]))))
