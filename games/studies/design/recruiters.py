"""The ids that recruiters put in a link, and the links that lead back to them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from games.models import Participant, Study
from games.play.errors import Refused


@dataclass(frozen=True)
class Recruiter:
    label: str
    # For the person, the recruiter's own study, and a secret of this visit.
    parameters: tuple[str, ...] = ()
    # What to add to the study's link, unless the recruiter does.
    query: str = ""
    hosts: tuple[str, ...] = ()
    takes_bonuses: bool = True
    # Its ids are hexadecimal or decimal numbers.
    ignores_case: bool = True
    when_turned_away: str = "Please tell whoever sent you the link."


OTHER = "other"
RECRUITERS = {
    "prolific": Recruiter(
        "Prolific",
        ("PROLIFIC_PID", "STUDY_ID", "SESSION_ID"),
        "?PROLIFIC_PID={{%PROLIFIC_PID%}}&STUDY_ID={{%STUDY_ID%}}&SESSION_ID={{%SESSION_ID%}}",
        ("prolific.com", "prolific.co"),
        when_turned_away="Please return your submission on Prolific, so that it does not time out.",
    ),
    "connect": Recruiter(
        "CloudResearch Connect",
        ("participantId", "projectId", "assignmentId"),
        hosts=("cloudresearch.com",),
        when_turned_away="Please return the project on Connect, so that it does not time out.",
    ),
    "sona": Recruiter(
        "SONA",
        ("survey_code",),
        "?survey_code=%SURVEY_CODE%",
        ("sona-systems.com",),
        takes_bonuses=False,
        when_turned_away="Please cancel your sign-up in SONA, or write to the researcher who is named there.",
    ),
    OTHER: Recruiter("Your own ids", ignores_case=False),
}

# Never starting with a character that a spreadsheet would run.
_ID = re.compile(r"([A-Za-z0-9][\w.@+-]{0,63})?", re.ASCII)
_PLACEHOLDER = "THEIR_ID"
# A university can serve SONA under its own name.
_SONA_PAGE = "/webstudy_credit.aspx"
# SONA shows its link with XXXX, or another tool's placeholder, as the survey code.
_PLACE_FOR_ID = re.compile(r"(?<=[?&]survey_code=)[^&#]*|\{id\}|%7Bid%7D|%SURVEY_CODE%", re.IGNORECASE)


@dataclass(frozen=True)
class Recruit:
    """What a recruiter's link says of a visitor. It has no id for a plain link."""

    id: str = ""
    study: str = ""
    session: str = ""
    recruiter: str = "prolific"

    @property
    def as_fields(self) -> dict[str, str]:
        ids = {"recruiter_id": self.id, "recruiter_study": self.study, "recruiter_session": self.session}
        return ids | {"recruiter": self.recruiter} if self.id else {}


def read_recruit(study: Study, query: Mapping[str, str]) -> Recruit:
    given = {name.lower(): query[name].strip() for name in query}
    for key, recruiter in RECRUITERS.items():
        names = recruiter.parameters or (study.id_parameter,)
        values = [given.get(name.lower(), "") if name else "" for name in names]
        if not values[0]:
            continue
        for name, value in zip(names, values, strict=True):
            if not _ID.fullmatch(value) or value == _PLACEHOLDER:
                raise Refused(f"This link's {name} is not a real ID. Open the study from the recruiter's page again.")
        person, their_study, session = (*values, "", "")[:3]
        return Recruit(person, their_study, session, key)
    return Recruit(recruiter=OTHER)


def way_back(url: str, participant: Participant) -> str:
    """The link with their id in it. Empty if it needs one that they lack, or leads to another recruiter."""
    host = f".{urlsplit(url).hostname}"
    owners = {key for key, each in RECRUITERS.items() if host.endswith(tuple(f".{name}" for name in each.hosts))}
    if _SONA_PAGE in url.lower():
        owners.add("sona")
    if owners and participant.recruiter not in ("", OTHER, *owners):
        return ""
    if _PLACE_FOR_ID.search(url) and not participant.recruiter_id:
        return ""
    return _PLACE_FOR_ID.sub(quote(participant.recruiter_id, safe=""), url)


def links(study: Study, link: str) -> list[tuple[str, str]]:
    """What to give each recruiter."""
    known = [(each.label, link + each.query) for each in RECRUITERS.values() if each.parameters]
    own = (RECRUITERS[OTHER].label, f"{link}?{study.id_parameter}={_PLACEHOLDER}")
    return [*known, own] if study.id_parameter else known
