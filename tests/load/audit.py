"""What must be true of a match, and of what its players were sent, after any faults."""

import json
import re

from games.live import fragments
from games.models import Match
from games.play import knowledge
from games.play.storage import snapshot
from games.research.archive.records import records
from games.research.archive.verifying import discrepancy
from tests.load.player import bid, whisper


def audit(match, players):
    now = snapshot.load(pk=match.pk)
    if now.status != "finished":
        yield "did not finish"
    if problem := discrepancy(next(records(Match.objects.filter(pk=match.pk)))):
        yield f"does not verify: {problem}"
    if match.moves.filter(player__kind="bot", author="clock").exists():
        yield "a bot lost a turn to the clock"
    for player in players:
        for problem in (*_moves(match, player), *_log(now, player), *_secrets(match, player)):
            yield f"seat {player.seat} {problem}"


def _moves(match, player):
    stored = list(match.moves.filter(player__seat=player.seat))
    by_turn = {move.turn: move for move in stored}
    for turn, fields in player.acknowledged:
        if turn not in by_turn or json.loads(by_turn[turn].raw_text or "{}") != fields:
            yield f"lost the acknowledged move of turn {turn}"
    texts = [move.raw_text for move in stored if move.author == "person"]
    if len(set(texts)) < len(texts):
        yield "had a move applied twice"
    if len(texts) < len(stored):
        yield "lost a turn to the clock"


def _log(now, player):
    known = knowledge.of_seat(now, player.seat)
    if dict(player.threads) != fragments.lines(known, known.events):
        yield "did not end with the complete log, each line once"


def _secrets(match, player):
    """From what the players did and were dealt, not from the server's own idea of who may know what."""
    seats = range(player.table["seats"])
    others = [seat for seat in seats if seat != player.seat]
    everything = "".join(player.frames)
    # Frames reach the results, which name buyers' values and bids, only with the end.
    before_the_end = "".join(frame for frame in player.frames if 'data-status="finished"' not in frame)
    if re.search(r"(?<!You) voted for", everything):
        yield "was sent another seat's vote"
    for sender in others:
        if any(whisper(sender, recipient) in everything for recipient in others):
            yield f"was sent a whisper of seat {sender}"
        if f"bid {bid(sender)}" in before_the_end:
            yield f"was sent seat {sender}'s sealed move"
        hand = match.deal["values"][sender] if match.deal else []
        for value in [hand["Ore"]] if isinstance(hand, dict) else hand:
            if f">{value}<" in before_the_end or f">{value} each" in everything:
                yield f"was sent a value of seat {sender}"
