"""Parts an agent's reply into its move and its reasoning, before any game reads it."""

import re
from dataclasses import dataclass

from games.rules.text import MAX_MOVE_LENGTH, check_length, clean, trim

_REASONING_TAG = re.compile(
    r"<\s*+(/?)\s*+(?:seed:)?(think|thinking|thought|reasoning)\s*+>|[\[［◁](/?)(think)[\]］▷]"
    r"|<\|(?:begin|(end))_of_(thought)\|>",
    re.IGNORECASE,
)
_CHANNEL = "<|channel|>"
_CHANNEL_TOKEN = re.compile(
    r"<\|channel\|>\s*+(?P<name>\w*+)(?:[^<]{0,80}+(?:<\|constrain\|>[^<]{0,80}+)?<\|message\|>)?"
    r"|<\|start\|>\w*+|<\|(?:end|return|call)\|>",
    re.IGNORECASE,
)
_MOVE_TAG = re.compile(
    r"(?:\\?<|&lt;)\s*+(?P<closes>[/\\]?)\s*+(?P<name>move|answer)(?:\s++\w++=[^<>]{0,80}+)?\s*+(?P<empty>/?)(?:\\?>|&gt;)",
    re.IGNORECASE,
)
_SQUARE_TAG = re.compile(r"\[(/?move)\]", re.IGNORECASE)
# What follows a tag that is only talked about, as in "I used the <move> tags".
_CALLED_A_TAG = re.compile(r"(?:</\w++>)?`?(?: (?:tags?|block|format)\b|(?<=`) )| ?(?:…|\.\.\.) ?</")
_MID_SENTENCE = re.compile(r"(?<=[a-z] )[^>;]*+.(?: [a-z]|[,.;)])")
_COMMAND_KIND = re.compile(r"\[(?:([^\[\]:]*+):|[^\[\]]*+\])")
_LINE_OF_COMMANDS = re.compile(r"^[ *`-]*+(?>(?:\[[^\[\]\n]*+\][ *`.,]*+)+)$", re.MULTILINE)

Tag = re.Match[str]


@dataclass(slots=True)
class Reply:
    said: str
    thought: str = ""
    # None if it was read by its schema.
    is_marked: bool | None = False
    # Lines outside the marked move that hold nothing but commands.
    strays: str = ""
    # Why the move may have been parted wrongly.
    doubt: str = ""


def read_reply(text: str) -> Reply:
    """An agent's text, checked and cleaned."""
    check_length(text, MAX_MOVE_LENGTH)
    return parted(clean(text))


def parted(text: str) -> Reply:
    text, channels = _without_channels(text)
    text, tagged, is_cut_off = _without_tagged(text)
    thought = channels + tagged
    if "[/move]" in text.lower():
        text = _SQUARE_TAG.sub(r"<\1>", text)
    tags = list(_MOVE_TAG.finditer(text))
    if all(tag["closes"] for tag in tags):
        return _unmarked(text, _joined(thought), is_cut_off)

    opener, closer = _last_pair(text, tags)
    said = text[opener.end() : closer.start() if closer else len(text)]
    outside = [text[: opener.start()], text[closer.end() :] if closer else ""]
    strays = "\n".join(_LINE_OF_COMMANDS.findall("\n".join(outside)))
    doubt = ""
    if _repeats_the_request(said, *outside):
        doubt = "Your reply only repeats <move>…</move>. Write your move between the tags, in place of the dots."
    elif _continues(text, tags[: tags.index(opener)], opener, said):
        doubt = "Only your last <move>…</move> was read. Put the whole move inside one."
    return Reply(trim(said), _joined(thought + outside), True, strays, doubt)


def _unmarked(text: str, thought: str, is_cut_off: bool) -> Reply:
    said, lone_closers = _MOVE_TAG.subn("", text)
    reply = Reply(trim(said), thought)
    if not reply.said and thought and (is_cut_off or _MOVE_TAG.search(thought)):
        reply.doubt = "Your whole reply was read as reasoning. End the reasoning, then write your move."
    elif lone_closers and "\n" in reply.said:
        reply.doubt = "Your reply has </move> but no <move>, so none of it is private. Mark where the move starts."
    return reply


def _last_pair(text: str, tags: list[Tag]) -> tuple[Tag, Tag | None]:
    """The tags around the move. A model may talk about the tags, or forget the slash of the second."""
    openers = [index for index, tag in enumerate(tags) if not tag["closes"]]
    meant = [index for index in openers if not _is_mentioned(text, tags, index)] or openers
    last = meant[-1]
    opener = tags[last]
    if opener["empty"]:
        return opener, opener
    closer = next((tag for tag in tags[last:] if tag["closes"]), None)
    if closer is None and meant[-2:-1] == [last - 1]:
        ends_the_line = text[opener.start() - 1] != "\n" and text.startswith("\n", opener.end())
        if ends_the_line or not text[opener.end() :].strip():
            return tags[last - 1], opener
    return opener, closer


def _is_mentioned(text: str, tags: list[Tag], index: int) -> bool:
    tag, following = tags[index], tags[index + 1 : index + 2]
    is_closed = any(each["closes"] and each["name"].lower() == tag["name"].lower() for each in following)
    return bool(_CALLED_A_TAG.match(text, tag.end()) or (not is_closed and _MID_SENTENCE.match(text, tag.start())))


def _repeats_the_request(said: str, before: str, after: str) -> bool:
    """Dots on a line of their own may be a silence that is meant. Within a sentence they are the prompt's."""
    beside = before.rpartition("\n")[2] + after.partition("\n")[0]
    return said.strip() in ("…", "...") and any(map(str.isalpha, beside))


def _continues(text: str, earlier: list[Tag], opener: Tag, said: str) -> bool:
    """Whether it comes straight after a marked move with another kind of command, and so is no correction of it."""
    if len(earlier) < 2 or not earlier[-1]["closes"] or text[earlier[-1].end() : opener.start()].strip():
        return False
    before = text[earlier[-2].end() : earlier[-1].start()]
    return bool(set(_COMMAND_KIND.findall(before.lower())) - set(_COMMAND_KIND.findall(said.lower())))


def _joined(thoughts: list[str]) -> str:
    return "\n".join(filter(None, map(str.strip, thoughts)))


def _without_tagged(text: str) -> tuple[str, list[str], bool]:
    """What is left, what was thought, and whether the text ends in mid-thought."""
    said: list[str] = []
    thought: list[str] = []
    # Each name once, so that a model which writes "<think>" while it thinks needs no second closing tag.
    open_names: list[str] = []
    position = 0
    for tag in _REASONING_TAG.finditer(text):
        closes, name = tag[1] or tag[3] or tag[5], (tag[2] or tag[4] or tag[6]).lower()
        (thought if open_names else said).append(text[position : tag.start()])
        position = tag.end()
        if not closes:
            open_names += [] if name in open_names else [name]
        elif open_names:
            del open_names[open_names.index(name) if name in open_names else 0 :]
        else:
            thought += said
            said = []
    (thought if open_names else said).append(text[position:])
    return "".join(said), thought, bool(open_names)


def _without_channels(text: str) -> tuple[str, list[str]]:
    """For the format of gpt-oss. Servers may strip its first header, so beside a final channel all else is private."""
    if _CHANNEL not in text.lower():
        return text, []
    parts: list[tuple[str | None, str]] = []
    channel, position = None, 0
    for token in _CHANNEL_TOKEN.finditer(text):
        parts.append((channel, text[position : token.start()]))
        channel, position = token["name"] and token["name"].lower(), token.end()
    parts.append((channel, text[position:]))
    heard = "final" if any(name == "final" for name, _ in parts) else None
    return "".join(part for name, part in parts if name == heard), [part for name, part in parts if name != heard]
