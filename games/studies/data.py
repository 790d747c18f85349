"""A study's data: its flags, and what participants are owed."""

from collections.abc import Iterator

from games.models import Participant, Study
from games.research.study_records import flags_of
from games.studies import design

__all__ = ["flags_of", "payment_lines"]


def payment_lines(study: Study) -> Iterator[str]:
    """`id,amount` for everyone who finished and earned something."""
    finished = (
        study.participants.filter(step=Participant.Step.DONE, is_preview=False).select_related("player").order_by("pk")
    )
    for each in finished:
        if amount := design.bonus(study, each.player.score if each.player else None):
            yield f"{each.recruiter_id or each},{amount}\n"
