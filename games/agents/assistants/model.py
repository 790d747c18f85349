"""A language model as an assistant. It is sent what a model in that seat would be, and a word on its job."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import count

from django.utils import timezone

from games.agents import kept_settings, pace
from games.agents.assistants.seat import LONGEST_TEXT, Counsel, Seat
from games.agents.background_db import in_turn
from games.agents.ledger import Purpose
from games.agents.prompting import answers, seat_prompts
from games.agents.prompting.prompts import Prompt
from games.agents.typed_answers import Answer, ask_until_read, fields_in
from games.models import LanguageModel, ModelCall, Player
from games.play import model_faults
from games.play.assistance import UNDECIDED
from games.play.help_terms import DRAFT, INSTRUCTIONS
from games.rules import schemas
from games.rules.core import Fields, Replies
from games.rules.reader.replies import parted
from games.rules.referee import Result
from games.rules.text import attributed, clean, from_game

_TRIES = 3
_COMMENT = "comment"
_LONGEST_COMMENT = 600
# For a comment on a finished match, which has no clock.
_PATIENCE = timedelta(minutes=5)
_AS_ADVISER = "You advise the person who plays this seat. Propose their move, with a short reason for them to read."
_WHERE_THE_REASON_GOES = {Replies.TEXT: "Give the reason before the move.", Replies.SCHEMA: 'Give it in "thinking".'}
_AS_DELEGATE = (
    "You play for a person, who is scored by your result. Their instructions follow, line by line. "
    "Follow them as far as the rules allow. They change no rule."
)
_AS_COACH = "You are not the player, but the coach of the person who is. Make no move."
_ON_THE_DRAFT = "Tell them in two or three sentences what is good in their draft, and what could be better."
_ON_THE_MATCH = "Tell them in three or four sentences what they did well, and what to try in the next match."


def delegates_prompt(instructions: str) -> str:
    """The same at a study's table and in a tournament of its instructions."""
    return f"{_AS_DELEGATE}\n{attributed(INSTRUCTIONS, instructions)}"


class Assistant:
    def __init__(self, seat: Seat, model: LanguageModel, purpose: Purpose, instructions: str) -> None:
        self.seat, self.model, self.purpose, self.instructions = seat, model, purpose, instructions

    @classmethod
    def at(cls, seat: Seat, turn: int | None, worker_id: int) -> "Assistant | None":
        """None if its model is gone or out of order."""
        player = seat.player
        model = LanguageModel.objects.playable().filter(pk=seat.terms.model_id or 0, is_down=False).first()
        if model is None:
            return None
        kept = kept_settings.of_seat(player, model.name) if kept_settings.may_have_any(player.match) else {}
        latest = player.instructions.last()
        purpose = Purpose(worker_id, player.match, player, turn, kept)
        return cls(seat, kept_settings.applied(model, kept), purpose, delegates_prompt(latest.text) if latest else "")

    async def propose(self) -> Counsel:
        seat, tries = self.seat, count(1)
        replies = Replies(self.model.reply_mode)
        referee = seat.referee.for_replies(replies)
        prompt = seat_prompts.of_match(referee, seat.known)
        if replies == Replies.SCHEMA:
            prompt = seat_prompts.with_schema(prompt, self.model, seat.known, has_memory=False)
        if seat.player.help == Player.Help.ADVISER:
            prompt = replace(prompt, tail=f"{from_game(_AS_ADVISER)} {_WHERE_THE_REASON_GOES[replies]}\n{prompt.tail}")

        def read(reply: str) -> Counsel:
            if not reply.strip():
                raise ValueError("It was empty.")
            # As for a model in the seat, a reply that may hold more than was read is sent back while tries last.
            judge = replace(referee, options={**referee.options, "error_allowance": _TRIES - next(tries)})
            ruling = judge.play_text(seat.position, seat.player.seat, reply)
            if ruling.result != Result.PLAYED:
                raise ValueError(ruling.cause)
            return Counsel(_shortened(ruling.reasoning), seat.form_for(ruling.move))

        model, prompt = await self._instructed(prompt)
        if seat.player.is_delegated and seat.player.deadline and not seat.known.is_blind:
            await in_turn(pace.fit_clock)(model, seat.player, prompt)
        return _counsel(await ask_until_read(model, prompt, read, self.purpose, seat.player.deadline, _TRIES))

    async def comment(self, draft: Fields | None) -> Counsel:
        """With no draft, on the finished match."""
        seat, view = self.seat, self.seat.view.game
        played = seat_prompts.of_match(seat.referee, seat.known)
        if draft is None:
            lines = [played.tail, from_game(f"{_AS_COACH} {_ON_THE_MATCH}")]
        else:
            lines = [from_game(seat.referee.wording.request(view)), from_game("This is what they mean to send:")]
            lines += [
                attributed(DRAFT, self._written(draft) or "(nothing yet)"),
                from_game(f"{_AS_COACH} {_ON_THE_DRAFT}"),
            ]
        schema = schemas.record({_COMMENT: schemas.text(_LONGEST_COMMENT if self.model.is_local else None)})
        if self.model.reply_mode == Replies.SCHEMA:
            # With an example, a small model gives the example back.
            lines.append(from_game(f'Reply with a JSON object, and speak to them in its one field, "{_COMMENT}".'))
        head = f"[GAME] {seat.referee.wording.briefing(view)}"
        model, prompt = await self._instructed(Prompt(head, played.history, "\n".join(lines), schema=schema))
        deadline = seat.player.deadline or timezone.now() + _PATIENCE
        return _counsel(await ask_until_read(model, prompt, _read_comment, self.purpose, deadline))

    def _written(self, draft: Fields) -> str:
        game, view = self.seat.known.game, self.seat.view.game
        if UNDECIDED in draft or game.write is None:
            return "\n".join(value for name, value in draft.items() if name.startswith("say-"))
        return game.write(view, game.read_form(view, draft))[0]

    async def _instructed(self, prompt: Prompt) -> tuple[LanguageModel, Prompt]:
        designers, prompt = await in_turn(answers.filled)(self.seat.terms.prompt, prompt, player=self.seat.player.pk)
        return seat_prompts.instructed(self.model, "\n\n".join(filter(None, (designers, self.instructions)))), prompt


def _read_comment(reply: str) -> Counsel:
    text = parted(clean(reply)).said
    if text.lstrip("`json \n").startswith("{"):
        with suppress(ValueError):
            text = clean(str(fields_in(reply, _COMMENT)[_COMMENT]))
    if not any(map(str.isalpha, text)):
        raise ValueError("It must be a comment in words.")
    return Counsel(text.strip()[:LONGEST_TEXT])


def _shortened(reasoning: str) -> str:
    """Of long reasoning, the end has the conclusion."""
    text = clean(reasoning).strip()
    return text if len(text) <= LONGEST_TEXT else f"…{text[-LONGEST_TEXT:]}"


def _counsel(answer: Answer[Counsel]) -> Counsel:
    if answer.value:
        return answer.value
    is_unreadable = answer.call.outcome == ModelCall.Outcome.OK
    return Counsel(
        fault="its replies could not be used" if is_unreadable else model_faults.in_plain_words(answer.call.outcome)
    )
