"""What one page has been sent so far, and so what it needs next."""

from games.live import fragments
from games.play import knowledge
from games.play.snapshot import Snapshot


class Feed:
    def __init__(self, user_id: int | None, stage: str, form_key: str, seen: int) -> None:
        self.user_id = user_id
        self.stage = stage
        self.form_key = form_key
        self.seen = seen
        # The server's own numbering, which is never sent: it would show other seats' refused attempts.
        self.revision = -1
        self.move_count = 0
        self._region_hashes: dict[str, int] = {}

    def frame(self, snapshot: Snapshot) -> str:
        """The HTML that brings the page up to a snapshot whose events start where the last one's ended."""
        known = knowledge.of_user(snapshot, self.user_id)
        events = known.events[self.seen :] if self.revision < 0 else known.events
        is_ahead = self.revision < 0 and self.seen > len(known.events)
        self.revision, self.move_count = snapshot.revision, snapshot.move_count
        if is_ahead or fragments.stage(known) != self.stage or not knowledge.may_watch(snapshot, self.user_id):
            return fragments.reply("reload")

        parts = []
        if events:
            self.seen += len(events)
            parts += [fragments.appended(fragments.lines(known, events)), fragments.cursor(self.seen)]
        for name, html in fragments.regions(known).items():
            if self._region_hashes.get(name) != hash(html):
                self._region_hashes[name] = hash(html)
                parts.append(html)
        if known.view and fragments.form_key(known) != self.form_key:
            self.form_key = fragments.form_key(known)
            parts.append(fragments.form(known))
        return "".join(parts)
