"""Renders what a seat knows: the same pieces make the first page and every later frame."""

from collections import defaultdict
from typing import Any

from django.template.loader import get_template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from games.models import Match
from games.play.knowledge import Knowledge
from games.rules.core import Event

PUBLIC_THREAD = "all"
_SHARED_EVENTS = frozenset({"message", "note", "refused", "safe_move", "end"})


def stage(known: Knowledge) -> str:
    """Names the page's frame. When it changes, the page is loaded afresh."""
    return f"{'table' if known.view else known.status}-{known.seat}"


def regions(known: Knowledge) -> dict[str, SafeString]:
    """The parts of the page that are replaced whole. None holds an input."""
    if known.view is None:
        return {"room": render("table/room_seats.html", known)}
    return {
        "status": render("table/status.html", known),
        "seats": render("table/seats.html", known),
        "panel": format_html('<div id="panel">{}</div>', panel(known)),
        "prompt": render("table/prompt.html", known),
    }


def panel(known: Knowledge) -> SafeString:
    return render(f"games/{known.game.slug}/panel.html", known)


def form_key(known: Knowledge) -> str:
    """The form is replaced only when this changes, so that nothing typed is swapped away."""
    return known.phase if known.seat is not None and known.status == Match.Status.RUNNING else "none"


def form(known: Knowledge) -> SafeString:
    return render("table/form.html", known, form_key=form_key(known))


def lines(known: Knowledge, events: list[Event], *, threaded: bool = True) -> dict[str, SafeString]:
    """The events as HTML, by the thread that they belong to."""
    threads: defaultdict[str, list[tuple[SafeString]]] = defaultdict(list)
    for event in events:
        folder = "table" if event.kind in _SHARED_EVENTS else f"games/{known.game.slug}"
        thread = PUBLIC_THREAD
        if threaded and event.kind == "message" and (to := event.data["to"]) is not None:
            thread = str(to if event.actor == known.seat else event.actor)
            threads[PUBLIC_THREAD].append((render("table/events/whisper_link.html", known, event=event, other=thread),))
        threads[thread].append((render(f"{folder}/events/{event.kind}.html", known, event=event),))
    return {thread: format_html_join("", "{}", parts) for thread, parts in threads.items()}


def appended(threads: dict[str, SafeString]) -> SafeString:
    return format_html_join("", '<div hx-swap-oob="beforeend:#thread-{}">{}</div>', threads.items())


def cursor(seen: int) -> SafeString:
    """Counts only the events that this seat may know, so it shows no gaps."""
    return format_html('<div id="cursor" data-seen="{}" hidden></div>', seen)


def reply(result: str, message: str = "", field: str = "") -> SafeString:
    """The answer to one frame from the page."""
    return format_html('<div id="reply" data-result="{}" data-field="{}" hidden>{}</div>', result, field, message)


def render(template: str, known: Knowledge, **context: Any) -> SafeString:
    context |= {"known": known, "seat": known.seat, "view": known.view.game if known.view else None}
    return SafeString(get_template(template).render(context))
