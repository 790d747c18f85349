"""The columns of a study's own tables, and what each means."""

import re

from games.models import Code, Coding, Question
from games.research import help_measures, measures, talk_measures
from games.rules import GAMES, game_of
from games.studies.design import answers
from games.studies.design.cohort import Cohort

Columns = dict[str, str]

_WHO = {
    "participant": "Their number, which they are shown at the end.",
    "study": "The study's slug.",
    "is_pilot": "Whether they joined before the launch.",
}
_SEAT = {
    "match": "With seat, joins to the other tables.",
    "seat": "From 0.",
    "deal": "The deal's number. People with the same one had the same luck, and are not independent.",
    "rotation": "Which seating of that deal.",
    "opponents": "The other seats in order, separated by commas: person, or a bot's or model's name.",
}
_GUESSES = {
    "guesses": "Their human-or-AI guesses, without late ones.",
    "guessed_human": "How many of those said human.",
    "guess_confidence": "Their mean, in per cent.",
    "late_guesses": "Guesses made after others could see who was who.",
}
_GROUP = {"group": "With several rounds, people meet only those of their own group, and are not independent of them."}
_PERSON = {
    **_WHO,
    "recruiter": "prolific, connect, sona or other; empty for a plain link.",
    "condition": "Empty if none was drawn for them. Within subjects, all of them in order, separated by >.",
    "status": "finished, released, screened_out, withdrew or unfinished.",
    "last_step": "The step that they are at, or left from.",
    "release_reason": "no_table, full, stopped or no_socket.",
    "consented_at": "UTC.",
    "queued_at": "When they first queued. UTC.",
    "drawn_at": "When their condition was drawn. UTC.",
    "seated_at": "At their first table. UTC.",
    "played_until": "When their last match ended. UTC.",
    "ended_at": "When they finished, were released or screened out, or withdrew. UTC.",
    "waits": "Their stays in the waiting room that are over.",
    "wait_seconds": "The sum of those.",
    "check_attempts": "Tries at the comprehension check.",
    **{name: f"{meaning} Empty with several rounds." for name, meaning in _SEAT.items()},
    "flags": "Why any of their matches is flagged, separated by spaces; empty if none is.",
    "is_dropout": "Whether they had a stand-in, missed every turn, or left before their last round was over.",
    **_GUESSES,
    "bonus": "What they are owed; empty if they did not play, or withdrew.",
    "currency": "That of the bonus.",
    "paid_round": "The round that was drawn for the bonus, if one is.",
    "rounds_played": "The tables that they were seated at.",
    **_GROUP,
    "session": "The code of their live session.",
    "failed_checks": "Wrong attention checks, and wrong tries at the comprehension check.",
    "has_pasted": "Whether they pasted anything; empty if that was not recorded.",
    "has_left_tab": "Whether they left the tab for two seconds or more; empty if that was not recorded.",
}
_ROUND = {
    "condition": "That of the table.",
    "told": "What they were told that their rivals were: people, ais, or nothing.",
    **_SEAT,
    "flags": "Why the match is flagged, separated by spaces; empty if it is not.",
    **_GUESSES,
    "stand_in_moves": "Moves that a bot made in their place. With any, the measures are partly the bot's.",
    "earned": "By the bonus rule, before the floor, the cap and any draw of a round.",
}
_OF_A_ROLE = {"scenario_role": "Their role in the scenario."}
_OF_HELP = {"assistant_kind": "adviser, coach or delegate; empty if they had or chose none."}
WAITS = _WHO | {
    "condition": "Empty if none had been drawn by its end.",
    "began_at": "UTC.",
    "ended_at": "For someone who had gone, when they left the page. UTC.",
    "seconds": "Its length.",
    "ending": "seated, released, away, stopped or withdrawn.",
    "round": "The one that they waited for.",
}
_UNCORRECTED = " By a person's label where a message has one. Else it may be model-labelled, and is uncorrected."
_SUFFIX = re.compile(r"_r\d+$|__")


def in_round(name: str, number: int) -> str:
    return f"{name}_r{number}"


def of_choice(question: Question, place: int) -> str:
    return f"{question.name}__{place + 1}"


def clashes(name: str) -> bool:
    """Whether a question with this short name could land in another column."""
    taken = {
        "round",
        *_PERSON,
        *_ROUND,
        *_OF_A_ROLE,
        *_OF_HELP,
        *help_measures.MEASURES,
        *(name for game in GAMES.values() for name in measures.fixed_definitions(game)),
    }
    return name in taken or bool(_SUFFIX.search(name))


def last_round(cohort: Cohort) -> int:
    """A pilot may have played more than its design now has."""
    return max([cohort.study.total_rounds, *cohort.tables.values_list("round", flat=True).distinct()])


def of_people(cohort: Cohort) -> Columns:
    last, measured = last_round(cohort), _measures(cohort)
    once = _questions(cohort, Question.When.BEFORE, Question.When.END)
    each_round = _questions(cohort, Question.When.ROUND) | _where_used(cohort)
    if last == 1:
        return _PERSON | measured | once | each_round
    means = {name: f"{meaning} Their mean over the rounds." for name, meaning in measured.items()}
    by_round = {
        in_round(name, number): f"In round {number}. {meaning}"
        for name, meaning in (_ROUND | measured | each_round).items()
        for number in range(1, last + 1)
    }
    return _PERSON | means | once | by_round


def of_rounds(cohort: Cohort) -> Columns:
    start = _WHO | _GROUP | {"round": "From 1."}
    return start | _ROUND | _measures(cohort) | _questions(cohort, Question.When.ROUND) | _where_used(cohort)


def _where_used(cohort: Cohort) -> Columns:
    has_roles = cohort.matches.filter(options__scenario__has_key="roles").exists()
    return (_OF_A_ROLE if has_roles else {}) | (_OF_HELP if cohort.matches.filter(help__isnull=False).exists() else {})


def _measures(cohort: Cohort) -> Columns:
    variants = [*cohort.study.conditions.values_list("variant"), *cohort.matches.values_list("variant").distinct()]
    defined = [measures.fixed_definitions(game_of(variant)) for (variant,) in variants]
    used = Coding.objects.filter(message__match__in=cohort.matches.values("pk")).values("codebook")
    defined.append(talk_measures.of_codes(Code.objects.filter(codebook__in=used)))
    defined.append(help_measures.MEASURES if cohort.matches.filter(help__isnull=False).exists() else {})
    return {
        name: f"{measure.label}.{_UNCORRECTED * talk_measures.is_one(name)}"
        for each in defined
        for name, measure in each.items()
    }


def _questions(cohort: Cohort, *when: str) -> Columns:
    columns, study = {}, cohort.study
    for question in study.questions.filter(when__in=when).exclude(kind=Question.Kind.COMPREHENSION):
        columns[question.name] = f"{study.slug}: {question.text} ({_form_of(question)})"
        if question.kind == Question.Kind.SEVERAL:
            for place, each in enumerate(answers.variables(question)):
                columns[of_choice(question, place)] = f"{study.slug}: {question.text} (1 if they chose {each.choice})"
    return columns


def _form_of(question: Question) -> str:
    if question.kind == Question.Kind.SCALE:
        return f"a whole number from {question.bounds[0]} to {question.bounds[1]}"
    if question.kind == Question.Kind.ATTENTION:
        return f"the right answer is {question.right_answer}"
    if question.kind in Question.WITH_CHOICES:
        return "; ".join(question.lines)
    return "a number" if question.kind == Question.Kind.NUMBER else "text"
