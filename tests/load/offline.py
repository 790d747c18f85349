"""Times the offline loop of Parley or of TextArena. It runs in either's environment, so it imports neither at first.

Both get the same 1,000 ten-turn negotiations, drawn from one seed. Each turn's verdict and offer are drawn first, and
then written in one of the `FORMS`, which follow the replies in tests/rules/cases. The shares are a guess at what models
write. Forms that only Parley can read are left out, so that both sides make the same trades, which is checked before
the clock starts. TextArena takes a quoted offer for a new one, but nobody accepts that.
"""

import json
import re
import sys
from random import Random
from time import process_time

MATCHES, TURNS = 1000, 10
RESOURCES = ("Wheat", "Wood", "Sheep", "Brick", "Ore")
_TALK = (
    "I have more {0} than I can use.",
    "{1} is what I need, and I can pay for it.",
    "Let's find something that works for us both.",
    "That's a fair price for {0} — I checked twice.",
    "I can’t go much higher (my {1} is running low).",
    "Would you part with some {1}?",
)
_THOUGHTS = (
    "{0} is worth {2} to me, so I can afford to let some go.",
    "They keep asking for {1}, which suggests that they value it above the base.",
    "My gain so far is about {2}. I should not reveal that.",
    "Options:\n1. Hold out for more {1}.\n2. Trade {0} now, while there are turns left.",
)
_WRAPPERS = ("{}", "**{}**", "`{}`", "Final answer: $\\boxed{{{}}}$")


def _some(sentences, most, rng):
    blanks = (*rng.sample(RESOURCES, 2), rng.randint(4, 48))
    return " ".join(each.format(*blanks) for each in rng.sample(sentences, rng.randint(1, most)))


def _tidy(commands, open_offer, rng):
    return f"{_some(_TALK[:3], 1, rng)} {commands}" if rng.random() < 0.5 else commands


def _prose(commands, open_offer, rng):
    written = rng.choice(_WRAPPERS).format(commands.lower() if rng.random() < 0.2 else commands)
    return rng.choice((" ", "\n\n")).join([_some(_TALK, 3, rng), written, *[_some(_TALK, 1, rng)] * rng.randint(0, 1)])


def _marked(commands, open_offer, rng):
    return f"{_some(_THOUGHTS, 3, rng)}\n<move>{_some(_TALK, 2, rng)} {commands}</move>"


def _reasoned(commands, open_offer, rng):
    return f"<think>{_some(_THOUGHTS, 4, rng)}</think>\n{_some(_TALK, 2, rng)} {commands}"


def _quoting(commands, open_offer, rng):
    return f"You sent {open_offer}, and I have done my sums. {commands}"


def _json(commands, open_offer, rng):
    fields = json.dumps({"reasoning": _some(_THOUGHTS, 2, rng), "action": commands})
    return rng.choice((fields, f"```json\n{fields}\n```"))


# Each form's weight. Only an answer to an open offer can quote it.
FORMS = {_tidy: 20, _prose: 25, _marked: 25, _reasoned: 10, _quoting: 15, _json: 10}


def _terms(rng):
    """A seat starts with at least 5 of each resource and trades once at most, so it always holds these."""
    names = rng.sample(RESOURCES, 5)
    return [{name: rng.randint(1, 2) for name in side[: rng.randint(1, len(side))]} for side in (names[:2], names[2:])]


def _offer(terms):
    give, get = (", ".join(f"{quantity} {name}" for name, quantity in side.items()) for side in terms)
    return f"[Offer: {give} -> {get}]"


def scripted_match(rng):
    """Its texts, and the terms of the trades that they make."""
    texts, trades, terms = [], [], None
    for _ in range(TURNS):
        forms = [form for form in FORMS if terms or form is not _quoting]
        (form,) = rng.choices(forms, [FORMS[each] for each in forms])
        commands, open_offer = [], terms and _offer(terms)
        if terms:
            is_accepted = not trades and rng.random() < 0.25
            trades += [terms] * is_accepted
            commands.append("[Accept]" if is_accepted else "[Deny]")
        offers = not terms or (form is not _quoting and rng.random() < 0.6)
        if terms := offers and _terms(rng):
            commands.append(_offer(terms))
        texts.append(form(" ".join(commands), open_offer, rng))
    return texts, trades


def parley():
    """How to make an environment, and how to list the trades made in it."""
    from games.env import make

    def trades(env):
        lines = re.findall(r"^\[GAME\] Player \d accepted, and gave (.+) for (.+)\.$", env.observe(0), re.MULTILINE)
        return [[_bundle(give), _bundle(get)] for get, give in lines]

    return lambda: make("Negotiation-v0-short"), trades


def _bundle(words):
    return {name: int(quantity) for quantity, name in map(str.split, words.split(", "))}


def textarena():
    from textarena import make

    def trades(env):
        made = (each for each in env.state.game_state["trade_history"] if each["outcome"] == "Accepted")
        return [[each["offered_resources"], each["requested_resources"]] for each in made]

    # It plays one turn more than its limit.
    return lambda: make("SimpleNegotiation-v0", max_turns=TURNS - 1), trades


def _played(make, seed, texts):
    env = make()
    env.reset(num_players=2, seed=seed)
    for turn, text in enumerate(texts):
        seat, _ = env.get_observation()
        is_over, _ = env.step(text)
        # After a refused move, the same seat would be asked again.
        if (seat, is_over) != (turn % 2, turn == TURNS - 1):
            raise RuntimeError(f"Match {seed} left its script by turn {turn + 1}: {texts[: turn + 1]}")
    env.close()
    return env


def steps_a_second(side, matches=MATCHES):
    """By processor time, with a new environment for each match and the observation read before each step."""
    make, trades_in = side()
    rng = Random(0)
    scripts = [scripted_match(rng) for _ in range(matches)]
    for seed, (texts, trades) in enumerate(scripts):
        if (made := trades_in(_played(make, seed, texts))) != trades:
            raise RuntimeError(f"Match {seed} made the trades {made}, not {trades}: {texts}")
    started = process_time()
    for seed, (texts, _) in enumerate(scripts):
        _played(make, seed, texts)
    return matches * TURNS / (process_time() - started)


if __name__ == "__main__":
    print(steps_a_second({"parley": parley, "textarena": textarena}[sys.argv[1]]))
