"""BlindAuction: talk, whisper, then bid once in secret."""

from games.rules.auction import baseline, claims, measures, prompts, prompts_v1, rules, setup
from games.rules.auction.expert import play
from games.rules.auction.expert.talk.overhearing import overheard
from games.rules.auction.reader import reading, schema
from games.rules.core import Game, Talk

GAME = Game(
    slug="auction",
    title="Blind Auction",
    tagline="Talk, whisper and bluff. Then everyone bids once, in secret.",
    seats=range(3, 16),
    usual_seats=4,
    options=setup.OPTIONS,
    variants=setup.VARIANTS,
    variant_names={
        "BlindAuction-v0": "Standard",
        "BlindAuction-v0-high": "High stakes",
        "BlindAuction-v0-fast": "Quick",
        "BlindAuction-v0-complex": "Big sale",
    },
    sealed_phases=frozenset({"bidding"}),
    has_whispers=True,
    state_type=rules.State,
    move_type=rules.Move,
    implied_options=setup.implied_options,
    make_deal=setup.make_deal,
    check_deal=setup.check_deal,
    start=setup.start,
    is_usual=lambda state: state.is_usual,
    dealt=setup.dealt,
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
    engine=play.ENGINE,
    talk=Talk(
        kinds=claims.KINDS,
        setting=claims.setting,
        guide=claims.guide,
        check=claims.check,
        plainly=claims.plainly,
        reworded=claims.reworded,
        of_stock_line=baseline.meant_by,
        overheard=overheard,
    ),
    measures=measures.MEASURES,
    measure=measures.measure,
    records="games.records.auction",
)
