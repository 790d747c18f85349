"""Renders what a seat knows: the same pieces make the first page and every later frame."""

from collections import defaultdict
from typing import Any

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from games.live import names
from games.live.rendering import piece, rendered
from games.models import Match, Player
from games.play.knowledge import Knowledge
from games.rules.core import SHARED_EVENTS, Event
from games.rules.referee import SeatView

PUBLIC_THREAD = "all"


def stage(known: Knowledge) -> str:
    """Names the page's frame. When it changes, the page is loaded afresh."""
    return f"{'table' if known.view else known.status}-{known.seat}"


def regions(known: Knowledge) -> dict[str, str]:
    """The parts of the page that are replaced whole. None holds an input."""
    if known.view is None:
        return {"room": render("table/room_seats.html", known)}
    is_running = known.status == Match.Status.RUNNING
    rows = [piece("table/seat.html", other=other, is_running=is_running) for other in known.seats]
    return {
        "status": _status(known, known.view),
        "seats": SafeString(f'<ul id="seats">{"".join(rows)}</ul>'),
        "panel": SafeString(f'<div id="panel">{panel(known)}</div>'),
        "prompt": render("table/prompt.html", known),
    }


def _status(known: Knowledge, view: SeatView) -> SafeString:
    frame = piece(
        "table/status.html",
        status=known.status,
        is_asked=known.is_asked and not known.delegation,
        delegation=known.delegation if known.status == Match.Status.RUNNING else "",
        has_stand_in=known.has_stand_in,
        is_watching=known.seat is None,
        has_clock=known.deadline is not None,
    )
    progress = render(f"games/{known.game.slug}/progress.html", known) if known.status == Match.Status.RUNNING else ""
    deadline = round(known.deadline.timestamp() * 1000) if known.deadline else 0
    return SafeString(
        frame.format(headline=escape(_headline(known, view)), turn=view.turn, progress=progress, deadline=deadline)
    )


def _headline(known: Knowledge, view: SeatView) -> str:
    if outcome := view.outcome:
        if not known.is_contest and known.seat is not None and outcome.offender is None:
            return f"Your score: {outcome.scores[known.seat]:,}"
        reward = 0 if known.seat is None else outcome.rewards[known.seat]
        if reward:
            return "You won!" if reward > 0 else "You lost"
        return "A draw" if known.seat is not None and outcome.offender is None else "Match over"
    if known.status != Match.Status.RUNNING:
        return "Match called off"
    if known.is_paused:
        return "Paused by staff"
    if known.delegation == Player.Delegation.DUE:
        return "Brief your delegate"
    if known.is_asked:
        return "Your delegate is thinking" if known.delegation else "Your turn"
    waiting = view.waiting
    return f"{known.names[waiting[0]]} is thinking" if len(waiting) == 1 else f"Waiting for {len(waiting)} players"


def panel(known: Knowledge) -> SafeString:
    return render(f"games/{known.game.slug}/panel.html", known)


def form_key(known: Knowledge) -> str:
    """The form is replaced only when this changes, so that nothing typed is swapped away."""
    if known.view is None or known.seat is None or known.status != Match.Status.RUNNING:
        return "none"
    return f"{known.phase}-{known.view.round}" if known.view.round else known.phase


def form(known: Knowledge) -> SafeString:
    return render("table/form.html", known, form_key=form_key(known))


def lines(known: Knowledge, events: list[Event], *, threaded: bool = True) -> dict[str, SafeString]:
    """The events as HTML, by the thread that they belong to."""
    threads: defaultdict[str, list[SafeString]] = defaultdict(list)
    for event in events:
        thread = PUBLIC_THREAD
        if threaded and event.kind == "message" and (to := event.data["to"]) is not None:
            thread = str(to if event.actor == known.seat else event.actor)
            threads[PUBLIC_THREAD].append(
                render("table/events/whisper_link.html", known, event=event, other=int(thread))
            )
        threads[thread].append(_line(known, event))
    return {thread: SafeString("".join(parts)) for thread, parts in threads.items()}


def _line(known: Knowledge, event: Event) -> SafeString:
    if event.kind != "message":
        folder = "table" if event.kind in SHARED_EVENTS else f"games/{known.game.slug}"
        return render(f"{folder}/events/{event.kind}.html", known, event=event)
    # Where a message has commands in it, people read it without them.
    text, to = event.data.get("prose", event.data["text"]), event.data["to"]
    involved = known.seat if known.seat in (event.actor, to) else None
    frame = piece("table/events/message.html", actor=event.actor, to=to, seat=involved)
    speaker = "" if event.actor is None else names.marked_up(known, event.actor)
    hearer = "" if to is None else names.marked_up(known, to, you="you")
    return SafeString(frame.format(speaker=speaker, hearer=hearer, text=escape(text)) if text else "")


def appended(threads: dict[str, SafeString]) -> str:
    return "".join([f'<div hx-swap-oob="beforeend:#thread-{name}">{html}</div>' for name, html in threads.items()])


def cursor(seen: int) -> SafeString:
    """Counts only the events that this seat may know, so it shows no gaps."""
    return SafeString(f'<div id="cursor" data-seen="{seen:d}" hidden></div>')


def reply(result: str, message: str = "", field: str = "") -> SafeString:
    """The answer to one frame from the page."""
    return format_html('<div id="reply" data-result="{}" data-field="{}" hidden>{}</div>', result, field, message)


def render(template: str, known: Knowledge, **context: Any) -> SafeString:
    return rendered(template, {"known": known, "seat": known.seat, "view": known.view and known.view.game, **context})
