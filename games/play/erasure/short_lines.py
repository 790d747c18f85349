"""Finds a person's shortest lines in what a model with memory wrote, which would carry them from match to match."""

import re
from collections.abc import Collection

from games.play.erasure.quotations import blacked_out_by_line

# Only Latin letters join a word on, since other scripts may have no spaces. A tag such as <move> is no word.
_ALONE = r"(?<![A-Za-z0-9<])(?<!</)"
# After a quotation mark, or the source with which a prompt leads a line.
_QUOTED = r"""(?:(?<=[\]:] )|(?<=["'‘“„«「`])(?<![A-Za-z]['‘]))"""


class ShortLines:
    """As telling as the words themselves, so it is never stored."""

    def __init__(self, lines: Collection[str] = ()) -> None:
        # The longest first, since one may start another.
        spelt = (r"\s+".join(map(re.escape, line.split())) for line in sorted(lines, key=len, reverse=True))
        any_line = f"(?:{'|'.join(spelt)})(?![A-Za-z0-9])"
        self._alone = re.compile(_ALONE + any_line, re.IGNORECASE) if lines else None
        self._quoted = re.compile(_QUOTED + any_line, re.IGNORECASE) if lines else None

    def removed_from(self, text: str) -> str:
        """Wherever one stands as whole words. The text keeps its length and its lines."""
        return _without(self._alone, text)

    def removed_where_quoted(self, text: str) -> str:
        """For what was said to others, in which an "ok" is as a rule the speaker's own."""
        return _without(self._quoted, text)


def _without(pattern: re.Pattern[str] | None, text: str) -> str:
    return pattern.sub(lambda found: blacked_out_by_line(found[0]), text) if pattern else text
