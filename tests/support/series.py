"""Seats with a prompt or a memory."""

from dataclasses import replace

from tests.support.matches import occupant


def prepared(model, after=None, seat=0, **given):
    """With memory, unless it is told otherwise, and remembering that seat of the match `after`."""
    remembers = after.players.get(seat=seat).pk if after else None
    return replace(occupant(model), **{"has_memory": True, "remembers": remembers} | given)


def prompts_of(match, seat):
    return [call.prompt_texts[-1] for call in match.calls.filter(player__seat=seat).order_by("pk")]


def recalled(prompt, number):
    """The lines of an earlier match, without the source in front."""
    source = f"[PAST {number}] "
    return [line.removeprefix(source) for line in prompt.split("\n") if line.startswith(source)]
