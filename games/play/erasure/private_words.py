"""Blacks out what a person wrote that no other seat read: instructions, drafts, and the answers that prompts quote."""

import re
from functools import partial

from games.models import Advice, Instructions, ModelCall, Player, Preparation
from games.play.erasure.quotations import blacked_out
from games.play.erasure.words import Rewrite, rewritten
from games.play.help_terms import DRAFT, INSTRUCTIONS, answer_source

_TO_AN_ASSISTANT = f"{re.escape(INSTRUCTIONS)}|{re.escape(DRAFT)}"


def without_instructions(text: str) -> str:
    return _without(_TO_AN_ASSISTANT, text)


def _without(sources: str, text: str) -> str:
    return re.sub(rf"(?m)^((?:{sources}) )(.*)", lambda line: line[1] + blacked_out(line[2]), text)


def erase_in_prompts(player: Player) -> None:
    """Under the match's lock. It is their own seat, or one that played by their instructions."""
    answers = re.escape(answer_source(player.seat, "NAME")).replace("NAME", r"\w+")
    for call in ModelCall.objects.filter(match=player.match_id, player__isnull=False).select_for_update(no_key=True):
        erase = partial(_without, f"{answers}|{_TO_AN_ASSISTANT}" if call.player_id == player.pk else answers)
        fields = {name: rewritten(getattr(call, name), erase) for name in ("stored_request", "prompt_link")}
        if any(getattr(call, name) != value for name, value in fields.items()):
            ModelCall.objects.filter(pk=call.pk).update(**fields)
    for preparation in Preparation.objects.filter(player=player):
        Preparation.objects.filter(pk=preparation.pk).update(prompt=without_instructions(preparation.prompt))


def erase_in_advice(match_id: int, seat: int | None, unquoted: Rewrite) -> None:
    """All the words of their own, and any quotation in a rival's."""
    for advice in Advice.objects.filter(player__match=match_id).select_related("player"):
        rewrite = blacked_out if advice.player.seat == seat else unquoted
        fields = {name: rewrite(value) if name.startswith("say-") else value for name, value in advice.fields.items()}
        Advice.objects.filter(pk=advice.pk).update(fields=fields, text=rewrite(advice.text))
    for each in Instructions.objects.filter(player__match=match_id).select_related("player"):
        rewrite = blacked_out if each.player.seat == seat else unquoted
        Instructions.objects.filter(pk=each.pk).update(text=rewrite(each.text))
