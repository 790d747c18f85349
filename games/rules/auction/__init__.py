"""BlindAuction: talk, whisper, then bid once in secret."""

from games.rules.auction import bots, engine, measures, prompt, prompt_v1, reading, rules, setup
from games.rules.core import Game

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
    dealt=setup.dealt,
    waiting=rules.waiting,
    apply=rules.apply,
    safe_move=lambda state: rules.Move(),
    judge=rules.judge,
    view=rules.view,
    read_text=reading.read_text,
    read_form=reading.read_form,
    wordings={1: prompt_v1.WORDING, 2: prompt.WORDING},
    narrate=prompt.narrate,
    usual_length=prompt.usual_length,
    bots={"greedy": bots.greedy, "random": bots.at_random},
    engine=engine.ENGINE,
    measures=measures.MEASURES,
    measure=measures.measure,
    records="games.records.auction",
)
