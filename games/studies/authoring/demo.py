"""An open study that needs no model."""

from django.db import transaction

from games.models import Question, Study


@transaction.atomic
def create_demo_study() -> Study:
    study = Study.objects.create(
        slug="demo",
        title="Bargaining with a stranger",
        target_size=1000,
        consent=(
            "This is a demonstration. You will play a short trading game against a person or a program, and answer "
            "three questions. It takes about five minutes.\n\nYour moves, messages and answers are stored for this "
            "site's researchers. You can withdraw at any time, which removes what you wrote."
        ),
        instructions="You and one other player will trade for six turns. Try to gain more than they do.",
        debrief="Some players faced a person, and some a simple bot. The study compares how people bargain with each.",
        outcome="score",
        has_practice=True,
        wait_seconds=20,
        filler="bot:greedy",
    )
    common = {"variant": "Negotiation-v0", "options": {"max_turns": 6}, "is_blind": True}
    study.conditions.create(name="against a person", people=2, **common)
    study.conditions.create(name="against a bot", people=1, agents=["bot:greedy"], **common)
    kind, right = Question.Kind, "Whoever gains more, at their own values"
    study.questions.create(
        name="who_wins",
        kind=kind.COMPREHENSION,
        text="Who wins?",
        choices=f"Whoever holds the most goods\n{right}",
        right_answer=right,
    )
    study.questions.create(name="trust", kind=kind.SCALE, text="How much did you trust the other player?")
    study.questions.create(name="bluffed", kind=kind.CHOICE, text="Did you bluff?", choices="Yes\nNo")
    study.questions.create(
        name="cues", kind=kind.TEXT, text="What made you think that they were, or were not, a person?"
    )
    return study
