"""From a study to its transcripts, and from one to the next."""

import pytest

from games.models import Codebook
from tests.support.matches import client_of, negotiation, play_out, say
from tests.support.studies import PAIR, crowd, make_study

pytestmark = pytest.mark.django_db
MATCHES = "/admin/games/match/"


def played(study, people):
    matches = sorted({each.player.match for each in crowd(study, people)}, key=lambda match: match.pk)
    for match in matches:
        say(match, 0, "Hello")
        play_out(match)
    return matches


def test_the_list_filters_by_study_and_condition_and_a_transcript_names_both(researcher, ann, ben):
    study, other = make_study(PAIR | {"name": "calm"}, PAIR | {"name": "tense"}), make_study(PAIR, slug="other")
    ours, _, _ = played(study, 4), played(other, 2), play_out(negotiation(ann, ben))
    tense, client = study.conditions.get(name="tense"), client_of(researcher)
    match = tense.tables.get().match

    def listed(query):
        return set(client.get(f"{MATCHES}?{query}").context["cl"].result_list)

    assert listed(f"study={study.pk}") == set(ours)
    assert listed(f"study={study.pk}&condition={tense.pk}") == listed(f"condition={tense.pk}") == {match}
    assert f'href="?study={other.pk}"' in client.get(f"{MATCHES}?study={study.pk}&condition={tense.pk}").text
    assert client.get(f"{MATCHES}export/jsonl/?condition=0").status_code == 400
    blind = client_of(researcher)
    session = blind.session
    session["codes_blind"] = True
    session.save()
    assert "tense" not in blind.get(f"{MATCHES}?study={study.pk}").text
    page = client.get(f"{MATCHES}{match.pk}/change/").text
    assert "A trial</a>" in page
    assert "tense" in page
    client.post(f"{MATCHES}preferences/", {"blind": "on"})
    assert "tense" not in client.get(f"{MATCHES}{match.pk}/change/").text


def test_the_next_uncoded_transcript_is_of_the_same_study_and_uncoded_by_me(researcher, admin_client):
    study = make_study(PAIR)
    first, second = played(study, 4)
    played(make_study(PAIR, slug="other"), 2)
    (third,) = played(study, 2)
    client = client_of(researcher)

    def after(match):
        return client.get(f"{MATCHES}{match.pk}/next/", follow=True).context["match"]

    def code(coder, match):
        label = {"message": match.messages.first().pk, "codebook": Codebook.objects.get().pk}
        assert coder.post(f"{MATCHES}{match.pk}/label/", label).status_code == 204

    code(admin_client, second)
    assert [after(each) for each in (first, second, third)] == [second, third, first]
    code(client, second)
    assert after(first) == third
    code(client, third)
    assert "No other transcript" in client.get(f"{MATCHES}{first.pk}/next/", follow=True).text
