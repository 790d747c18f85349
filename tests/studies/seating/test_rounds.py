"""Series: who meets whom, in which condition, and what they know by then."""

import io
import re
from collections import Counter, defaultdict
from datetime import timedelta
from itertools import pairwise

import pytest
from django.core.management import call_command
from django.utils import timezone

from games.models import LanguageModel, Match, Participant, Player, StudyTable
from games.play import control
from games.play.afterwards import guessing
from games.research.stats import clusters, dependence
from games.studies.analysis.report import findings
from games.studies.design import design
from games.studies.design.cohort import Cohort
from games.studies.participation import progress, withdrawal
from games.studies.seating import draws, presence, waiting_room
from games.studies.simulation import rehearsal
from tests.support.matches import client_of, is_finished, play_out, say
from tests.support.running import run_until
from tests.support.series import prompts_of
from tests.support.studies import (
    PAIR,
    SOLO,
    crowd,
    everything_stored,
    fresh,
    go_on,
    make_study,
    meetings,
    play_all_rounds,
    play_round,
    sheet,
)

pytestmark = pytest.mark.django_db

LINK = "/s/trial/"


def test_the_same_partners_keep_their_seats_and_get_new_deals():
    people = play_all_rounds(crowd(make_study(PAIR, rounds=3), 4))
    first, second, third = meetings()
    assert first == second == third
    assert len(first) == 2
    for each in people:
        assert len({sitting.player.seat for sitting in each.sittings.all()}) == 1
        assert len({sitting.player.match.seed for sitting in each.sittings.all()}) == 3
    assert {each.step for each in people} == {"survey"}


def test_regrouped_people_meet_nobody_twice_and_nobody_of_another_group():
    people = play_all_rounds(crowd(make_study(PAIR, rounds=3, partners="regrouped"), 12))
    group_of = {each.pk: each.group for each in people}
    pairs = [pair for held in meetings() for pair in held]
    assert (len(pairs), len(set(pairs)), sorted(Counter(group_of.values()).values())) == (18, 18, [6, 6])
    assert all(group_of[one] == group_of[other] for one, other in pairs)
    assert not Player.objects.filter(is_filler=True).exists()


def test_the_tables_of_a_group_are_tied_even_after_an_import(tmp_path):
    play_all_rounds(crowd(make_study(PAIR, rounds=2, partners="regrouped", group_tables=2), 8))

    def tied():
        groups = defaultdict(set)
        uids = dict(Match.objects.values_list("pk", "uid"))
        for pk, shares in clusters.of_matches(Match.objects.all()).items():
            (group,) = (each for each in shares if each.kind == dependence.GROUP)
            groups[group].add(uids[pk])
        return groups

    before = tied()
    assert [len(matches) for matches in before.values()] == [4, 4]
    call_command("export", out=tmp_path / "all.jsonl", stderr=io.StringIO())
    Match.objects.all().delete()
    call_command("import_matches", tmp_path / "all.jsonl", stdout=io.StringIO())
    assert tied() == before


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_each_condition_comes_in_each_place_and_after_each_other_equally_often(count):
    orders = draws.orders(make_study(*[SOLO] * count, is_within=True))
    places = Counter(each for order in orders for each in enumerate(order))
    followers = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(set(places.values()))) == (count * count, 1)
    assert (len(followers), len(set(followers.values()))) == (count * (count - 1), 1)


def test_within_subjects_everyone_plays_every_condition_in_a_block():
    study = make_study(SOLO, {"agents": ["bot:random"]}, is_within=True, rounds=2)
    play_all_rounds(crowd(study, 4))
    rows = sheet(Cohort.current(study), "people")
    played = Counter((row["condition"], *(row[f"condition_r{n}"] for n in range(1, 5))) for row in rows)
    assert played == {("c0 > c1", "c0", "c0", "c1", "c1"): 2, ("c1 > c0", "c1", "c1", "c0", "c0"): 2}
    assert {(row["condition_r3"], row["opponents_r3"]) for row in rows} == {("c0", "bot:greedy"), ("c1", "bot:random")}
    losses = findings(Cohort.current(study), Match.objects.all(), with_flagged=True)["losses"]
    assert {row.condition: row.people for row in losses} == {"c0 > c1": 2, "c1 > c0": 2}


def leave_the_match(each):
    play_round([each])
    Player.objects.filter(pk=each.player_id).update(has_stand_in=True)


def withdraw_between_rounds(each):
    play_round([each])
    withdrawal.withdraw(each)


def hand_the_computer_over(each):
    play_round([each])
    Participant.objects.filter(pk=each.pk).update(user=None)


@pytest.mark.parametrize("partners", ["same", "regrouped"])
@pytest.mark.parametrize("drop_out", [leave_the_match, withdraw_between_rounds, hand_the_computer_over])
def test_someone_who_is_known_to_have_gone_is_not_waited_for(partners, drop_out):
    stayer, leaver = crowd(make_study(PAIR, rounds=3, partners=partners), 2)
    drop_out(leaver)
    play_round([stayer])
    (stayer,) = play_all_rounds(go_on([stayer]))
    assert (stayer.step, stayer.sittings.count(), Player.objects.filter(is_filler=True).count()) == ("survey", 3, 2)


@pytest.mark.parametrize("partners", ["same", "regrouped"])
@pytest.mark.parametrize(("has_page_open", "seconds"), [(False, 30), (True, 120)])
def test_someone_who_stops_is_waited_for_once_and_can_come_back(partners, has_page_open, seconds):
    study = make_study(PAIR, rounds=3, partners=partners, wait_seconds=120)
    stayer, silent = crowd(study, 2)
    play_round([stayer, silent])
    (stayer,) = go_on([stayer])
    for ago, step in ((seconds - 10, "waiting"), (seconds, "match")):
        then = timezone.now() - timedelta(seconds=ago)
        Match.objects.update(finished_at=then)
        Participant.objects.filter(pk=silent.pk).update(seen_at=then)
        if has_page_open:
            assert "still_here" in client_of(silent.user).get(LINK).text
            client_of(silent.user).post(f"{LINK}here/")
        presence.note_presence([stayer.pk], timezone.now())
        waiting_room.tend_all()
        assert fresh([stayer])[0].step == step
    play_round([stayer])
    (stayer,) = go_on([stayer])
    assert (stayer.step, stayer.round) == ("match", 3)
    play_round([stayer])
    (silent,) = play_all_rounds(go_on([silent]))
    assert (silent.step, silent.sittings.count()) == ("survey", 3)


def test_a_closed_and_full_study_still_seats_later_rounds():
    study = make_study(PAIR, rounds=2, target_size=2)
    people = crowd(study, 2)
    study.is_open = False
    study.save(update_fields=["is_open"])
    assert [each.sittings.count() for each in play_all_rounds(people)] == [2, 2]


def test_a_model_that_goes_down_sends_people_on_to_their_code_with_what_they_earned(model):
    study = make_study({"agents": ["Sage"]}, rounds=3, bonus_floor=1, bonus_cap=1)
    (person,) = crowd(study, 1)
    play_round([person])
    LanguageModel.objects.update(name="Renamed")
    go_on([person])
    (row,) = sheet(Cohort.current(study), "people")
    assert (row["last_step"], row["rounds_played"], row["bonus"]) == ("survey", "1", "1.00")
    assert [each["ending"] for each in sheet(Cohort.current(study), "waits")] == ["seated", "stopped"]


def test_an_aborted_round_is_followed_by_the_next():
    (person,) = crowd(make_study(SOLO, rounds=2), 1)
    control.abort(person.player.match_id)
    assert "Stopped by the researchers" in client_of(person.user).get(LINK).text
    assert go_on([person])[0].round == 2


def test_a_form_from_an_earlier_round_moves_nobody_on():
    (person,) = crowd(make_study(SOLO, rounds=3), 1)
    client, first_form = client_of(person.user), {"step": "results", "round": 1}
    play_round([person])
    client.post(LINK, first_form)
    waiting_room.tend_all()
    play_round([person])
    client.post(LINK, first_form)
    assert [(each.step, each.round) for each in fresh([person])] == [("results", 2)]


def pages_of(person):
    client, keys = client_of(person.user), [each.player.match.key for each in person.sittings.all()]
    paths = [LINK, *(f"/m/{key}/{page}" for key in keys for page in ("", "guess/", "results/", "replay/"))]
    pages = "".join(client.get(path, follow=True).text for path in [*paths, "/", "/accounts/profile/"])
    # The lobby offers every open model to everyone, whoever sits at their tables.
    return re.sub(r'<button[^>]* name="model".*?</button>', "", pages, flags=re.DOTALL)


def test_a_blind_series_reveals_nothing_before_its_debrief(model):
    study = make_study({"agents": ["Sage"], "is_blind": True}, rounds=2, bonus_guess=1, bonus_cap=9, currency="GBP")
    study.questions.create(kind="scale", text="Fun?")
    (person,) = crowd(study, 1)
    for _ in range(2):
        play_round([person])
        (person,) = fresh([person])
        guessing.record_guesses(person.player.match_id, person.user, {1 - person.player.seat: (False, 80)})
        seen = pages_of(person)
        assert "Right guesses are added at the end" in seen
        for secret in ("Sage", "a language model", "You guessed", "1.00 GBP"):
            assert secret not in seen
        go_on([person])
    client = client_of(person.user)
    debrief = client.post(LINK, {"step": "survey", "round": 2, f"q{study.questions.get().pk}": 4}, follow=True).text
    assert debrief.count("was an AI: a language model. You guessed right.") == 2
    assert "2.00 GBP" in client.post(LINK, {"step": "debrief", "round": 2}, follow=True).text


def test_staff_who_play_a_blind_series_cannot_look_its_earlier_rounds_up(researcher):
    study = make_study(SOLO | {"told": "people"}, rounds=2)
    (person,) = crowd(study, 1)
    Participant.objects.update(user=researcher)
    Player.objects.filter(user=person.user).update(user=researcher)
    play_round([person])
    transcript = f"/admin/games/match/{person.player.match_id}/change/"
    assert client_of(researcher).get(transcript).status_code == 403
    Participant.objects.update(step="debrief")
    assert client_of(researcher).get(transcript).status_code == 200


@pytest.mark.parametrize("way_out", ["debrief", "withdrawal", "screening"])
def test_a_cover_story_is_put_right_however_someone_leaves(way_out):
    study = make_study(SOLO | {"told": "people"}, screen_after=1)
    check = study.questions.create(kind="attention", text="Choose B", choices="A\nB", right_answer="B")
    (person,) = crowd(study, 1)
    client = client_of(person.user)
    assert "The other players at your table are people." in client.get(LINK).text
    play_round([person])
    assert "greedy" not in pages_of(person)
    if way_out == "withdrawal":
        last = client.post(f"{LINK}withdraw/", follow=True)
    else:
        answer = "B" if way_out == "debrief" else "A"
        last = client.post(LINK, {"step": "survey", f"q{check.pk}": answer}, follow=True)
    assert "You were told that the other players were people." in last.text
    assert "was an AI: a program with fixed rules." in last.text


def test_a_condition_is_not_given_away_before_it_is_drawn_and_its_reading_costs_no_time(client):
    first = {"variant": "BlindAuction-v0", "agents": ["bot:greedy"] * 2, "options": {}, "instructions": "Own **one**"}
    study = make_study(first, first | {"options": {"price": "second"}, "instructions": "Own **two**"})
    client.get(LINK)
    common = client.post(LINK, {"action": "agree"}, follow=True).text
    assert ("Instructions" in common, "Own " in common, "next highest" in common) == (True, False, False)
    for person in crowd(study, 2):
        own, is_second = client_of(person.user).get(LINK).text, person.condition.name == "c1"
        assert ("<strong>two</strong>" in own, "<strong>one</strong>" in own) == (is_second, not is_second)
        assert ("next highest" in own) == is_second
        deadline = person.player.match.players.get(seat=0).deadline
        assert deadline > timezone.now() + timedelta(seconds=person.condition.turn_seconds + 30)
        assert "Own <strong>" in client_of(person.user).get(person.player.match.get_absolute_url()).text


def test_each_model_seat_has_its_prompt_and_remembers_its_own_seat(model):
    seats = {"variant": "BlindAuction-v0-fast", "options": {}, "agents": ["Sage", "Sage"], "has_memory": True}
    people = play_all_rounds(crowd(make_study(seats | {"prompts": ["Be kind.", "Be hard."]}, rounds=2), 2))
    for person in people:
        first, second = (each.player.match for each in person.sittings.all())
        later = [each.preparation for each in second.players.filter(kind="model")]
        assert sorted(each.prompt for each in later) == ["Be hard.", "Be kind."]
        for each in later:
            assert each.earlier_match == first.uid
            assert first.players.get(seat=each.earlier_seat).preparation.prompt == each.prompt


@pytest.mark.parametrize(
    ("conditions", "fields", "cause"),
    [
        ([PAIR, SOLO], {"is_within": True}, "only if all seat as many people"),
        ([SOLO, SOLO], {"is_within": True, "rounds": 26}, "52 rounds"),
        ([PAIR | {"has_memory": True}], {"rounds": 2, "partners": "regrouped"}, "other people's matches"),
    ],
)
def test_a_series_that_cannot_be_played_says_why(conditions, fields, cause):
    study = make_study(*conditions, **fields)
    with pytest.raises(ValueError, match=cause):
        design.check_rounds(study, list(study.conditions.all()))


def test_the_report_and_both_tables_agree_with_the_scores_of_each_round(researcher):
    study = make_study(PAIR, {"agents": ["bot:random"]}, rounds=2, outcome="score")
    people = play_all_rounds(crowd(study, 9), "random")
    cohort, scores = Cohort.current(study), defaultdict(list)
    wide, long = {row["participant"]: row for row in sheet(cohort, "people")}, sheet(cohort, "rounds")
    for each in people:
        own = [sitting.player.score for sitting in each.sittings.all()]
        row = wide[str(each)]
        assert [float(row[name]) for name in ("score_r1", "score_r2", "score")] == [*own, sum(own) / 2]
        assert [int(each["score"]) for each in long if each["participant"] == row["participant"]] == own
        for number, score in enumerate(own, 1):
            scores[each.condition.name, number].append(score)
    trend = next(
        each for each in findings(cohort, Match.objects.all(), with_flagged=True)["trends"] if each.title == "Score"
    )
    drawn = {(name, number): each.mean for name, line in trend.lines.items() for number, each in line.items()}
    assert drawn == pytest.approx({key: sum(own) / len(own) for key, own in scores.items()})
    assert "Participants, by round" in client_of(researcher).get(f"/admin/games/study/{study.pk}/report/").text
    described = {row["column"] for row in sheet(cohort, "dictionary") if row["table"] == "people"}
    assert described == set(row)
    assert [(row["round"], row["group"]) for row in sheet(cohort, "matches")] == [
        (str(table.round), str(table.group)) for table in StudyTable.objects.order_by("match")
    ]


def test_a_preview_goes_through_every_round(researcher):
    study = make_study(PAIR, rounds=2)
    client = client_of(researcher)
    client.post(f"/admin/games/study/{study.pk}/preview/", {"condition": study.conditions.get().pk})
    Participant.objects.update(step="ready")
    progress.queue(Participant.objects.get())
    for number in (1, 2):
        play_out(Participant.objects.get().player.match)
        assert f"After round {number} of 2" in client.get(LINK).text
        client.post(LINK, {"step": "results", "round": number})
    assert ("About this study" in client.get(LINK).text, study.tables.count()) == (True, 0)


@pytest.mark.parametrize("is_within", [False, True])
def test_a_pilots_condition_can_be_removed_in_mid_series(is_within, researcher):
    study = make_study(SOLO, SOLO, rounds=2, is_within=is_within, launched_at=None)
    people = crowd(study, 2)
    study.conditions.get(name="c1").delete()
    assert {each.step for each in play_all_rounds(people)} == {"survey"}
    assert "(removed)" in {row["condition_r1"] for row in sheet(Cohort.current(study), "people")}
    for page in ("live", "report"):
        assert client_of(researcher).get(f"/admin/games/study/{study.pk}/{page}/").status_code == 200


@pytest.mark.django_db(transaction=True)
def test_a_model_recalls_the_last_round_until_its_partner_withdraws(model, model_server):
    words = "My sister keeps bees in Ljubljana"
    (person,) = crowd(make_study({"agents": ["Sage"], "has_memory": True}, rounds=2), 1)
    for text in (words, "Again?"):
        match = person.player.match
        say(match, 0, text)
        run_until(lambda match=match: is_finished(match))
        progress.catch_up(*fresh([person]))
        (person,) = go_on([person])
    assert words in prompts_of(match, 1)[0]
    withdrawal.withdraw(person)
    assert "Ljubljana" not in everything_stored()


def test_a_simulation_plays_every_round_and_answers_every_question():
    study = make_study(PAIR, PAIR | {"told": "ais"}, rounds=2, partners="regrouped", has_practice=True, screen_after=1)
    for kind, when in (("number", "before"), ("several", "round"), ("attention", "round"), ("scale", "end")):
        study.questions.create(name=kind, kind=kind, when=when, text="?", choices="A\nB", right_answer="B")
    rehearsal.rehearse(study, 12, gap_seconds=5)
    rows = sheet(Cohort.current(study), "people")
    assert {(row["status"], row["rounds_played"]) for row in rows} == {("finished", "2")}
    assert all(row[name] for row in rows for name in ("number", "several__1_r2", "attention_r1", "scale"))
    assert not meetings()[0] & meetings()[1]


def test_a_treatment_of_a_game_that_only_some_play_waits_for_the_briefing(client):
    talk = {"variant": "CharacterConclave-v0", "agents": ["bot:greedy"] * 2, "options": {"topic": "Bees"}}
    study = make_study(SOLO, talk)
    client.get(LINK)
    assert "Bees" not in client.post(LINK, {"action": "agree"}, follow=True).text
    assert sorted("Bees" in client_of(each.user).get(LINK).text for each in crowd(study, 2)) == [False, True]
