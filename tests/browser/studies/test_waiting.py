"""The waiting room in real browsers: in the background, without sockets, and on a shared computer."""

from playwright.sync_api import expect

from games.models import Participant, Study
from tests.support.server import eventually
from tests.support.studies import PAIR, SOLO, make_study, wait_in_the_room

# A background tab at its slowest: no timer ever fires. What the page does is noted where it outlives the page.
IN_THE_BACKGROUND = """
Object.defineProperty(document, "hidden", { value: true });
window.setTimeout = window.setInterval = () => 0;
OscillatorNode.prototype.start = () => sessionStorage.setItem("chimed under", document.title);
OscillatorNode.prototype.stop = () => {};
"""


def to_the_queue(visitor):
    visitor.button("I agree").click()
    visitor.button("Continue").click()
    visitor.button("I'm ready").click()
    visitor.sees("Finding your table")


def in_the_background(visit):
    visitor = visit()
    visitor.context.add_init_script(IN_THE_BACKGROUND)
    visitor.page.goto("/s/trial/")
    to_the_queue(visitor)
    return visitor


def test_a_tab_without_timers_stays_present_and_is_called_to_its_table(visit):
    make_study(PAIR, wait_seconds=600)
    first = in_the_background(visit)
    wait_in_the_room(12)
    expect(first.page.get_by_role("timer")).to_contain_text("9:4")
    to_the_queue(visit("/s/trial/"))
    first.page.wait_for_url("**/m/**")
    assert first.page.evaluate("sessionStorage['chimed under']") == "● Your table is ready"
    first.awaits_turn()


def test_a_tab_without_timers_gets_its_code(visit):
    study = make_study(PAIR, wait_seconds=12)
    visitor = in_the_background(visit)
    wait_in_the_room(12)
    expect(visitor.field("Completion code")).to_have_value(study.release_code)


def test_someone_whose_network_blocks_sockets_is_told_before_they_queue(visit):
    study, visitor, is_blocked = make_study(SOLO), visit(), [True]
    visitor.page.route_web_socket(
        "**/ws/**", lambda socket: socket.close() if is_blocked else socket.connect_to_server()
    )
    visitor.page.goto("/s/trial/")
    visitor.button("I agree").click()
    visitor.button("Continue").click()
    expect(visitor.button("I'm ready")).to_be_disabled()
    expect(visitor.field("Completion code")).to_have_value(study.release_code)
    visitor.inspect("study-no-socket")
    assert list(Participant.objects.values_list("release_reason", "queued_at", "player")) == [("no_socket", None, None)]
    is_blocked.clear()
    visitor.button("Try again").click()
    visitor.button("I'm ready").click()
    visitor.awaits_turn()


def test_back_after_a_wrong_answer_and_handing_over(visit):
    study = make_study(PAIR, wait_seconds=600)
    study.questions.create(kind="comprehension", text="Two and two?", choices="4\n5", right_answer="4")
    visitor = visit("/s/trial/")
    visitor.button("I agree").click()
    for answer in ("5", "4"):
        visitor.field(answer).check()
        visitor.button("Continue").click()
    for _ in range(2):
        visitor.go_back()
        visitor.sees("Ready to play?")
    visitor.button("I'm ready").click()
    eventually(Participant.objects.filter(step="waiting").exists)
    Study.objects.update(is_open=False)
    visitor.sees("We could not find you a table")
    visitor.inspect("study-released")
    Study.objects.update(is_open=True)
    visitor.button("Finish, and hand over to the next person").click()
    visitor.sees("May we?")
    visitor.go_back()
    visitor.sees("May we?")


def test_the_code_leads_on_to_the_recruiter_once(visit, server):
    study = make_study(PAIR, wait_seconds=5, release_url=f"{server.url}/rules/negotiation/?id={{id}}")
    visitor = visit("/s/trial/?survey_code=7")
    visitor.button("I agree").click()
    visitor.button("Continue").click()
    visitor.button("I'm ready").click()
    visitor.sees("Finding your table")
    wait_in_the_room(4)
    visitor.page.wait_for_url("**/rules/negotiation/?id=7")
    visitor.page.clock.install()
    visitor.go_back()
    visitor.page.clock.run_for(60_000)
    expect(visitor.field("Completion code")).to_have_value(study.release_code)
    assert visitor.page.url.endswith("/s/trial/")
