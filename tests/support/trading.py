"""Set-ups for Negotiation's bots. The rival is in seat 0, and the bot in seat 1."""

from games.rules.negotiation.rules import BASE_VALUES, RESOURCES


def deal_of(rivals=None, bots=None, rivals_held=None, bots_held=None):
    """Base values and 12 of everything, but for what is given."""
    return {
        "quantities": [dict.fromkeys(RESOURCES, 12) | (held or {}) for held in (rivals_held, bots_held)],
        "values": [BASE_VALUES | (values or {}) for values in (rivals, bots)],
    }


def scripted(*texts):
    """Plays these in turn, and denies any offer that they leave unanswered."""

    def strategy(view, events, rng):
        place = (view.turn - 1) // 2
        text = texts[place] if place < len(texts) else ""
        return f"[Deny] {text}" if view.offer and "[Accept]" not in text and "[Deny]" not in text else text

    return strategy


def moves_of(seat, played):
    return [step.ruling.move for step in played.steps if step.seat == seat]


def said_by(seat, played):
    return [move.text for move in moves_of(seat, played)]
