"""Names for the lines in lines.toml."""

from games.rules import data_files
from games.rules.data_files import Lines
from games.rules.negotiation.expert.talk.phrases import Topic, Wish

_LINES = data_files.read(__file__, "lines.toml")

FAREWELLS: Lines = _LINES["farewells"]
TAKEN: Lines = _LINES["taken"]
GLAD: Lines = _LINES["glad"]
CANNOT_PAY: Lines = _LINES["cannot_pay"]
WOULD_LOSE: Lines = _LINES["would_lose"]
UNEVEN: Lines = _LINES["uneven"]
DOUBTED: Lines = _LINES["doubted"]
PROMISES: Lines = _LINES["promises"]
WORD_KEPT: Lines = _LINES["word_kept"]
WORD_BROKEN: Lines = _LINES["word_broken"]
PITCHES: Lines = _LINES["pitches"]
TERMS_TAKEN: Lines = _LINES["terms_taken"]
TOO_LATE: Lines = _LINES["too_late"]
COUNTERED: Lines = _LINES["countered"]
NOTED: Lines = _LINES["noted"]
ASKS: Lines = _LINES["asks"]
LISTENING: Lines = _LINES["listening"]
WHICH_WAY: Lines = _LINES["which_way"]
NOT_FOLLOWED: Lines = _LINES["not_followed"]

OPENINGS: dict[str, Lines] = _LINES["openings"]
GRANTED: dict[Wish, Lines] = {wish: _LINES["granted"][wish.name.lower()] for wish in Wish}
DECLINED: dict[Wish, Lines] = {wish: _LINES["declined"][wish.name.lower()] for wish in Wish}
ANSWERS: dict[Topic, Lines] = {Topic[name.upper()]: lines for name, lines in _LINES["answers"].items()}
