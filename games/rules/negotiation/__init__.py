"""Negotiation: trade five resources that the two sides value differently."""

from games.rules.core import Engine, Game, Talk
from games.rules.negotiation import baseline, claims, measures, prompts, prompts_v1, rules, setup
from games.rules.negotiation.expert.play import play
from games.rules.negotiation.expert.redeal import redeal
from games.rules.negotiation.expert.review import appraise, review
from games.rules.negotiation.expert.talk.overhearing import overheard
from games.rules.negotiation.reader import reading, schema

GAME = Game(
    slug="negotiation",
    title="Negotiation",
    tagline="Trade wheat, wood, sheep, brick and ore. Gain more than your rival.",
    seats=range(2, 3),
    usual_seats=2,
    options=setup.OPTIONS,
    variants=setup.VARIANTS,
    variant_names={"Negotiation-v0": "Standard", "Negotiation-v0-short": "Quick", "Negotiation-v0-long": "Long"},
    leaving_resigns=True,
    state_type=rules.State,
    move_type=rules.Move,
    word_fields=("text", "prose"),
    make_deal=setup.make_deal,
    check_deal=setup.check_deal,
    start=setup.start,
    is_usual=lambda state: state.is_usual,
    dealt=setup.dealt,
    waiting=rules.waiting,
    apply=rules.apply,
    safe_move=rules.safe_move,
    judge=rules.judge,
    view=rules.view,
    read_text=reading.read_text,
    read_form=reading.read_form,
    as_form=reading.as_form,
    write=reading.write,
    move_schema=schema.MOVE_SCHEMA,
    wordings={1: prompts_v1.WORDING, 2: prompts.WORDING},
    narrate=prompts.narrate,
    usual_length=prompts.usual_length,
    bots={"greedy": baseline.greedy, "random": baseline.at_random},
    engine=Engine(play=play, review=review, redeal=redeal, appraise=appraise),
    talk=Talk(
        kinds=claims.KINDS,
        setting=claims.setting,
        guide=claims.guide,
        check=claims.check,
        plainly=claims.plainly,
        reworded=claims.reworded,
        overheard=overheard,
    ),
    measures=measures.MEASURES,
    measure=measures.measure,
    records="games.records.negotiation",
)
