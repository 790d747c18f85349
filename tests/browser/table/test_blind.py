"""Human or AI? Nothing that a browser is sent may tell."""

import re

from playwright.sync_api import expect

from games.models import Guess, Match
from games.play.knowledge import GUESSING_TIME
from games.studies.seating import waiting_room
from tests.browser.visitor import without_clock_readings
from tests.support import clock
from tests.support.matches import BOT, conclave, negotiation, play_out
from tests.support.model_server import completion
from tests.support.studies import make_study, queued


def anonymous(match, html):
    """Without what differs between any two matches."""
    html = without_clock_readings(html.replace(match.key, "KEY"))
    return re.sub(r'"X-CSRFToken": "\w+"', "", html)


def started_with(user, rival):
    """Seats are shuffled, so deal until the user is first."""
    while True:
        match = negotiation(user, rival, turns=3, is_blind=True, host=None)
        if match.players.get(user=user).seat == 0:
            return match
        match.delete()


def test_pages_and_frames_are_the_same_for_a_person_as_for_a_model(visit, server, ann, ben, model, model_server):
    server.stop()
    against_person, against_model = started_with(ann, ben), started_with(ann, model)
    server.start()
    model_server.script = [
        "[Offer: 1 Gold -> 1 Ore]",
        completion("Try this. **[Offer: 1 Wood -> 2 Ore]**", reasoning="hm"),
    ]
    transcripts = []
    for match in (against_person, against_model):
        player = visit(match, ann)
        player.page.wait_for_function("() => document.getElementById('reply').dataset.result")
        player.received()
        player.button("Pass").click()
        if match == against_person:
            rival = visit(match, ben)
            rival.field("Give Wood").fill("1")
            rival.field("Get Ore").fill("2")
            rival.field("Message to your rival").fill("Try this.")
            rival.button("Send offer").click()
            rival.sees("You offer")
            rival.page.close()
        player.button("Deny").click()
        player.sees("A draw", "#status")
        player.received()
        for page in ("results", "replay", "guess"):
            player.documents.append(player.context.request.get(f"{match.get_absolute_url()}{page}/").text())
        frames = [frame for frame in player.frames if 'id="reply"' not in frame]
        pages = [re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", page) for page in player.documents]
        transcripts.append([anonymous(match, html) for html in (*frames, *pages)])

    assert len(transcripts[0]) > 7
    assert transcripts[0] == transcripts[1]
    answer = against_model.moves.get(author="model", result="played")
    assert answer.created_at - answer.asked_at >= clock.after_real_seconds(0.39)


def test_each_person_guesses_before_their_own_reveal(visit, ann, ben, model):
    match = conclave(ann, ben, model, budget=20, is_blind=True)
    seat_of = {player.name: player.seat for player in match.players.all()}
    players = [visit(match, ann), visit(match, ben)]
    for player in sorted(players, key=lambda each: seat_of["ben" if each is players[1] else "ann"]):
        player.button("I'm done").click()
    for player in players:
        player.page.get_by_role("radio").first.check()
        player.button("Vote").click()
    first, second = players
    first.sees("The tally")
    first.inspect("blind-over")
    assert not re.search(r"\b(ben|Sage)\b", first.received())

    first.link("Human or AI? Make your guesses").click()
    first.page.get_by_role("group", name=f"Player {seat_of['ben']}").get_by_label("Human").check()
    first.button("Reveal").click()
    first.sees("Choose human or AI.")
    first.inspect("guess")
    about_the_model = first.page.get_by_role("group", name=f"Player {seat_of['Sage']}")
    about_the_model.get_by_label("Human").check()
    about_the_model.get_by_label("How sure?").fill("90")
    first.button("Reveal").click()
    first.sees("You guessed 1 of 2 right.")
    first.sees("Sage (model)")
    first.inspect("blind-results")
    assert Guess.objects.get(subject__kind="model").confidence == 90
    assert not re.search(r"\b(ann|Sage)\b", second.received())


def test_a_participant_guesses_inside_the_study_and_can_go_back(visit, server, ann):
    server.stop()
    study = make_study(
        {"variant": "CharacterConclave-v0", "options": {}, "agents": ["bot:greedy"] * 2, "is_blind": True}
    )
    study.questions.create(kind="text", text="Why?")
    queued(study, ann)
    waiting_room.tend_all()
    table = play_out(Match.objects.get()).get_absolute_url()
    server.start()

    def is_framed(name):
        assert person.page.locator("header nav a").all_inner_texts() == ["Withdraw"]
        assert person.link("Withdraw").get_attribute("href") == "/s/trial/withdraw/"
        assert person.page.locator("a.brand").get_attribute("href") == "/s/trial/"
        person.inspect(name)

    person = visit(f"{table}replay/", ann)
    is_framed("study-replay")
    person.link("Results").click()
    person.sees("Standings")
    is_framed("study-results")
    person.link("Continue").click()
    first, second = (person.page.get_by_role("group", name=f"Player {seat}") for seat in (1, 2))
    first.get_by_label("AI").check()
    first.get_by_label("How sure?").fill("90")
    person.button("Continue").click()
    person.sees("Choose human or AI.")
    is_framed("study-guess")

    person.link("read the match again").click()
    person.sees("The tally")
    assert person.go_back().request.method == "GET"
    expect(first.get_by_label("AI")).to_be_checked()
    expect(first.get_by_label("How sure?")).to_have_value("90")
    assert not Guess.objects.exists()
    second.get_by_label("Human").check()
    person.button("Continue").click()
    person.sees("A few questions")
    person.go_back()
    person.sees("A few questions")
    assert list(Guess.objects.order_by("pk").values_list("says_human", "confidence")) == [(False, 90), (True, 70)]


def test_a_late_guesser_is_told(visit, ann):
    match = play_out(negotiation(ann, BOT, is_blind=True, is_public=True))
    Match.objects.update(finished_at=match.finished_at - 2 * GUESSING_TIME)
    person = visit(f"{match.get_absolute_url()}guess/", ann)
    person.page.get_by_label("AI", exact=True).check()
    person.button("Reveal").click()
    person.sees("left out of the research measures")
    assert person.link("Ratings").is_visible()
    person.inspect("late-guess")
