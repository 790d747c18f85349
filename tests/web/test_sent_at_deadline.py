"""A researcher can tell a form that the page sent from one that the person sent."""

from tests.support.matches import auction, client_of, submit


def test_the_transcript_marks_only_what_the_page_sent(ann, ben, cat, researcher):
    match = auction(ann, ben, cat)

    def marks():
        transcript = client_of(researcher).get(f"/admin/games/match/{match.pk}/change/").text
        return transcript.count("sent by the page at the deadline")

    for user in (ann, ben, cat):
        submit(match, user, say_all='", "sent-at-deadline": "yes')
    submit(match, ann, bid_0="5")
    assert marks() == 0
    submit(match, ben, bid_0="7", sent_at_deadline="yes")
    assert marks() == 1
