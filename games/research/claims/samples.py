"""Random samples of messages, whose checks by people correct a model's rates."""

from dataclasses import dataclass
from random import SystemRandom

from django.db.models import Exists, OuterRef, QuerySet

from games.models import Codebook, Coding, Match, Message, MessageReading, Sample, SampledMessage
from games.play.erasure.quotations import BLOCK
from games.play.errors import Refused
from games.play.locking import exclusively

_LOCK = "samples"
_AT_ONCE = 500


@dataclass(frozen=True)
class Progress:
    drawn: int
    # Only those before the first that is unchecked. Any later one may have been picked for what it says.
    checked: list[int]
    next_message: int | None


@dataclass(frozen=True)
class Checks:
    """Of all the samples for one codebook, or for claims."""

    # By match: how many messages each checked one stands for.
    weights: dict[int, float]
    messages: set[int]


def to_label(matches: QuerySet[Match], codebook: Codebook | None) -> QuerySet[Message]:
    """A bot has recorded its own claims."""
    messages = Message.objects.filter(match__in=matches.values("pk"))
    return messages if codebook else messages.filter(move__meant__isnull=True)


def draw(matches: QuerySet[Match], codebook: Codebook | None, size: int) -> Sample:
    """From the finished ones that are in no such sample yet, so that each message's chance is known."""
    with exclusively(_LOCK):
        finished = Match.objects.filter(pk__in=matches.values("pk"), status=Match.Status.FINISHED)
        free = finished.exclude(samples__in=Sample.objects.filter(codebook=codebook))
        if not (population := to_label(free, codebook).count()):
            earlier = Sample.objects.filter(codebook=codebook, matches__in=finished).first()
            cause = f"They are in {earlier} already, and more can be drawn on its page."
            raise Refused(cause if earlier else "These matches have no finished one with a message to check.")
        sample = Sample.objects.create(codebook=codebook, population=population)
        links = (Sample.matches.through(sample=sample, match_id=pk) for pk in list(free.values_list("pk", flat=True)))
        Sample.matches.through.objects.bulk_create(links, _AT_ONCE)
        grow(sample, size)
    return sample


def grow(sample: Sample, size: int) -> None:
    """Until it has this many, or all."""
    with exclusively(_LOCK):
        left = list(
            to_label(sample.matches.all(), sample.codebook).exclude(draws__sample=sample).values_list("pk", flat=True)
        )
        drawn = SystemRandom().sample(left, max(0, min(len(left), size - sample.drawn.count())))
        SampledMessage.objects.bulk_create((SampledMessage(sample=sample, message_id=pk) for pk in drawn), _AT_ONCE)


def progress(sample: Sample) -> Progress:
    by_people: QuerySet[Coding] | QuerySet[MessageReading] = MessageReading.objects.all()
    if sample.codebook_id:
        by_people = Coding.objects.filter(codebook=sample.codebook_id, is_note_only=False)
    is_checked = Exists(by_people.filter(message=OuterRef("message"), is_model_labelled=False))
    rows = list(
        sample.drawn.order_by("pk")
        .annotate(is_checked=is_checked)
        .values_list("message", "is_checked", "message__text")
    )
    checked = []
    for message, is_done, text in rows:
        if is_done:
            checked.append(message)
        elif text.strip(BLOCK):
            return Progress(len(rows), checked, message)
    return Progress(len(rows), checked, None)


def checks(codebook_id: int | None) -> Checks:
    found = Checks({}, set())
    for sample in Sample.objects.filter(codebook=codebook_id):
        if checked := progress(sample).checked:
            weight = sample.population / len(checked)
            found.weights.update(dict.fromkeys(sample.matches.values_list("pk", flat=True), weight))
            found.messages.update(checked)
    return found
