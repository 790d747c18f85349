"""CharacterConclave: impress the table on a budget of characters, then vote."""

from games.rules.conclave import baseline, claims, measures, prompts, prompts_v1, rules, setup
from games.rules.conclave.expert import play, review
from games.rules.conclave.expert.appraisal import appraise
from games.rules.conclave.expert.talk import topics
from games.rules.conclave.expert.talk.overhearing import overheard
from games.rules.conclave.reader import reading, schema
from games.rules.core import Engine, Game, Talk

GAME = Game(
    slug="conclave",
    title="Character Conclave",
    tagline="Win the room with a limited number of characters. Then everyone votes.",
    seats=range(3, 16),
    usual_seats=4,
    options=setup.OPTIONS,
    variants=setup.VARIANTS,
    variant_names={
        "CharacterConclave-v0": "Standard",
        "CharacterConclave-v0-long": "Long",
        "CharacterConclave-v0-extreme": "Marathon",
    },
    casual_options=topics.casual_options,
    sealed_phases=frozenset({"voting"}),
    state_type=rules.State,
    move_type=rules.Move,
    make_deal=lambda options, seats, rng: {},
    check_deal=setup.check_deal,
    start=setup.start,
    dealt=lambda state: [],
    waiting=rules.waiting,
    apply=rules.apply,
    safe_move=lambda state: rules.Move(),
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
    engine=Engine(
        play=play.play,
        review=review.review,
        redeal=lambda options, deal, seats, events, rng: {},
        appraise=appraise,
        counts_loss=False,
    ),
    talk=Talk(
        kinds=claims.KINDS,
        setting=claims.setting,
        guide=claims.guide,
        check=claims.check,
        plainly=claims.plainly,
        reworded=claims.reworded,
        room=lambda view: view.my_characters_left,
        judging=claims.JUDGING,
        overheard=overheard,
    ),
    measures=measures.MEASURES,
    measure=measures.measure,
    records="games.records.conclave",
)
