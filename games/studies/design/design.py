"""What a design implies: its checks, and each table's deal and seating."""

from itertools import count
from random import Random

from django.db import transaction

from games.agents import kept_settings
from games.models import Condition, LanguageModel, Question, Study
from games.models.studies import MOST_ROUNDS, new_code
from games.play import occupants
from games.play.errors import Refused
from games.play.help_terms import EXPERT, USUAL_REQUESTS, HelpTerms
from games.play.lobby import casual, neighbours
from games.play.lobby.setup import check_blind
from games.rules import game_of
from games.rules.deals import MAX_SEED
from games.rules.options import Options
from games.rules.referee import Referee


def seats_in(condition: Condition) -> int:
    return condition.people + len(condition.agents)


def referee_of(condition: Condition) -> Referee:
    return Referee.of(condition.variant, condition.options, forgiving=True)


def check(condition: Condition) -> None:
    """Raises ValueError, naming what is wrong."""
    referee = referee_of(condition)
    game = referee.game
    if condition.hides_identities:
        check_blind(referee)
    game.check_seats(seats_in(condition))
    try:
        agents = [occupants.named(name, game, None) for name in condition.agents]
        terms = help_of(condition)
    except Refused as refusal:
        raise ValueError(str(refusal)) from None
    for place, prompt in enumerate(condition.prompts):
        if prompt and not (place < len(agents) and agents[place].model_id):
            raise ValueError(f"There is a prompt for other seat {place + 1}, which holds no model.")
    if terms and not (game.engine and game.as_form):
        raise ValueError(f"{game.title} has no assistants.")
    if condition.assistant_prompt and not (terms and terms.model_id):
        raise ValueError("There is a prompt for the assistant, but no model assists. Choose one, or empty the prompt.")


def assistant_of(condition: Condition) -> str:
    """The name of its model. Empty for the expert, and where there is no assistant."""
    return condition.assistant if condition.kinds_of_help and condition.assistant != EXPERT else ""


def help_of(condition: Condition, first_persons_seat: int = 0) -> HelpTerms | None:
    """Raises Refused if its model is gone."""
    if not condition.kinds_of_help:
        return None
    name = assistant_of(condition)
    model = occupants.model_named(name, LanguageModel.objects.playable()) if name else None
    return HelpTerms.given_by(
        model,
        kinds=condition.kinds_of_help,
        prompt=condition.assistant_prompt,
        most_requests=condition.most_requests or USUAL_REQUESTS,
        is_binding=condition.delegate_is_binding,
        is_secret=condition.help_is_secret,
        seat=first_persons_seat if condition.helps_one else None,
    )


def check_rounds(study: Study, conditions: list[Condition]) -> None:
    """Raises ValueError if the conditions cannot be played in the study's series."""
    if not study.is_within and study.rounds == 1:
        return
    if study.is_within and study.rounds * len(conditions) > MOST_ROUNDS:
        raise ValueError(
            f"That makes {study.rounds * len(conditions)} rounds for each person; {MOST_ROUNDS} is the most."
        )
    if study.partners == Study.Partners.SAME:
        if study.is_within and len({each.people for each in conditions}) > 1:
            raise ValueError(
                "The same partners can play every condition only if all seat as many people. Regroup them."
            )
    elif remembering := [each.name for each in conditions if each.has_memory and each.people > 1]:
        raise ValueError(
            f"A model in “{remembering[0]}” would remember other people's matches. Keep the same partners."
        )


def check_cap(study: Study, conditions: list[Condition]) -> None:
    names = [
        study.filler,
        *(name for condition in conditions for name in condition.agents),
        *map(assistant_of, conditions),
    ]
    unpriced = LanguageModel.objects.filter(
        name__in=[occupants.parted(name)[1] for name in names], input_price=None
    ).first()
    if unpriced and study.cap_dollars is not None and study.cap_tokens is None:
        raise ValueError(f"{unpriced} has no prices, so a cap in dollars would not hold it. Cap the tokens too.")


def name_questions(questions: list[Question]) -> None:
    """Those without a short name get the first that are free."""
    taken = {question.name for question in questions}
    free = (name for number in count(1) if (name := f"q{number}") not in taken)
    for question in questions:
        question.name = question.name or next(free)


def models_of(study: Study) -> list[LanguageModel]:
    """Raises Refused if one of its bots or models is gone."""
    seats = [
        occupants.named(name, game_of(condition.variant), None)
        for condition in study.conditions.all()
        for name in {*condition.agents, study.filler, assistant_of(condition)} - {""}
    ]
    return list(LanguageModel.objects.filter(pk__in={seat.called_model_id or 0 for seat in seats}).order_by("name"))


def deal_and_rotation(study: Study, condition: Condition, number: int) -> tuple[int, int]:
    """For a condition's nth table. A deal is played in every rotation before the next begins."""
    deal, rotation = divmod(number, seats_in(condition))
    return deal % study.deals, rotation


def ring_of(study: Study, condition: Condition, number: int) -> int:
    """For a condition's nth table. The neighbours change once every rotation has been played."""
    seats = seats_in(condition)
    return 0 if study.only_rotates else number // seats % len(neighbours.rings(seats))


def options_of_deal(condition: Condition, deal: int | None) -> Options:
    """A table that is not one of the study's deals takes the last that they would come to."""
    study, game = condition.study, game_of(condition.variant)
    if study.only_rotates:
        return dict(condition.options)
    return casual.for_deal(game, condition.options, study.seed, -1 if deal is None else deal)


def seed_of_deal(study: Study, deal: int) -> int:
    return Random(f"{study.seed}/deal/{deal}").randrange(MAX_SEED)


@transaction.atomic
def clone(original: Study) -> Study:
    """The same design and deals, as a closed pilot with new codes and nobody in it."""
    study, number = Study.objects.get(pk=original.pk), 2
    while Study.objects.filter(slug=(slug := f"{original.slug[:44]}-{number}")).exists():
        number += 1
    study.pk, study.slug, study.is_open, study.declined = None, slug, False, 0
    study.launched_at, study.model_settings, study.draws, study.has_markdown = None, {}, 0, True
    study.completion_code, study.release_code, study.screened_code = new_code(), new_code(), new_code()
    study.completion_url = study.release_url = study.screened_url = ""
    study.only_rotates = study.is_class = False
    study.save()
    parts: list[Condition | Question] = [*original.conditions.all(), *original.questions.all()]
    for part in parts:
        part.pk, part.study = None, study
        part.save()
    return study


def changed_models(study: Study) -> list[str]:
    """Those whose settings now differ from the study's copy."""
    try:
        models = models_of(study)
    except Refused:
        return []
    return [
        model.name
        for model in models
        if kept_settings.of_model(kept_settings.applied(model, study.model_settings.get(model.name, {})))
        != kept_settings.of_model(model)
    ]
