"""What one page has been sent so far, and so what it needs next."""

from games.live import fragments
from games.play import knowledge
from games.play.knowledge import Knowledge
from games.play.storage.pacing import chunks
from games.play.storage.snapshot import Snapshot
from games.rules.core import Event

# A frame may have 1 MiB, and a character four bytes. The longest single message fits too.
_FRAME_CHARACTERS = 200_000
_EVENTS_AT_ONCE = 200


class Feed:
    def __init__(self, user_id: int | None, stage: str, form_key: str, seen: int) -> None:
        self.user_id = user_id
        self.stage = stage
        self.form_key = form_key
        self.seen = seen
        # The server's own numbering, which is never sent: it would show other seats' refused attempts.
        self.revision = -1
        self.move_count = 0
        self._erasures = 0
        self._region_hashes: dict[str, int] = {}

    def frames(self, snapshot: Snapshot) -> list[str]:
        """The HTML that brings the page up to a snapshot whose events start where the last one's ended."""
        known = knowledge.of_user(snapshot, self.user_id)
        events = known.events[self.seen :] if self.revision < 0 else known.events
        is_ahead = self.revision < 0 and self.seen > len(known.events)
        # At a blind table a reload would say that someone has withdrawn, which only a person can.
        was_erased = self.revision >= 0 and snapshot.erasures != self._erasures and known.knows_who_is_who
        self.revision, self.move_count, self._erasures = snapshot.revision, snapshot.move_count, snapshot.erasures
        is_outdated = is_ahead or was_erased or fragments.stage(known) != self.stage
        if is_outdated or not knowledge.may_watch(snapshot, self.user_id):
            return [fragments.reply("reload")]

        frames = self._with_lines(known, events) if events else [""]
        parts = []
        for name, html in fragments.regions(known).items():
            if self._region_hashes.get(name) != hash(html):
                self._region_hashes[name] = hash(html)
                parts.append(html)
        if known.view and fragments.form_key(known) != self.form_key:
            self.form_key = fragments.form_key(known)
            parts.append(fragments.form(known))
        rest = "".join(parts)
        if len(frames[-1]) + len(rest) <= _FRAME_CHARACTERS:
            rest = frames.pop() + rest
        return [frame for frame in (*frames, rest) if frame]

    def _with_lines(self, known: Knowledge, events: list[Event]) -> list[str]:
        """Each frame has its own cursor, so a page that loses the next one asks for the right lines."""
        if len(events) > _EVENTS_AT_ONCE:
            return [frame for some in chunks(events, _EVENTS_AT_ONCE) for frame in self._with_lines(known, list(some))]
        html = fragments.appended(fragments.lines(known, events))
        if len(html) > _FRAME_CHARACTERS and (half := len(events) // 2):
            return self._with_lines(known, events[:half]) + self._with_lines(known, events[half:])
        self.seen += len(events)
        return [html + fragments.cursor(self.seen)]
