"""Parts an agent's reply into its move and its reasoning, before any game reads it."""

import re
from dataclasses import dataclass

from games.rules.text import MAX_MOVE_LENGTH, check_length, clean, trim

_REASONING_TAG = re.compile(
    r"<\s*+(/?)\s*+(think|thinking|thought|reasoning)\s*+>|[\[［◁](/?)(think)[\]］▷]", re.IGNORECASE
)
_CHANNEL = "<|channel|>"
_CHANNEL_TOKEN = re.compile(
    r"<\|channel\|>\s*+(?P<name>\w*+)(?:[^<]{0,80}+(?:<\|constrain\|>[^<]{0,80}+)?<\|message\|>)?"
    r"|<\|start\|>\w*+|<\|(?:end|return|call)\|>",
    re.IGNORECASE,
)
_MOVE_TAG = re.compile(r"<\s*+(?P<closes>/?)\s*+(?:move|answer)(?:\s++\w++=[^<>]{0,80}+)?\s*+(?P<empty>/?)>", re.I)
# What follows a tag that is only talked about, as in "I used the <move> tags".
_TAG_IS_MENTIONED = re.compile(r"`? (?:tags?|block|format)\b|` |(?:…|\.\.\.)</")
_LINE_OF_COMMANDS = re.compile(r"^[ *`-]*+(?:\[[^\[\]\n]*+\][ *`.,]*+)++$", re.MULTILINE)


@dataclass(slots=True)
class Reply:
    said: str
    thought: str = ""
    is_marked: bool = False
    # Lines outside the marked move that hold nothing but commands.
    strays: str = ""
    # Nothing was said, and the move may be in the reasoning.
    is_swallowed: bool = False


def read_reply(text: str) -> Reply:
    """An agent's text, checked and cleaned."""
    check_length(text, MAX_MOVE_LENGTH)
    return parted(clean(text))


def parted(text: str) -> Reply:
    if "<" not in text and not _REASONING_TAG.search(text):
        return Reply(trim(text))
    text, channels = _without_channels(text)
    text, tagged, is_cut_off = _without_tagged(text)
    thought = channels + tagged
    tags = list(_MOVE_TAG.finditer(text))
    openers = [index for index, tag in enumerate(tags) if not tag["closes"]]
    if not openers:
        said, reasoning = trim(_MOVE_TAG.sub("", text)), _joined(thought)
        is_swallowed = not said and bool(reasoning) and (is_cut_off or bool(_MOVE_TAG.search(reasoning)))
        return Reply(said, reasoning, is_swallowed=is_swallowed)

    meant = [index for index in openers if not _TAG_IS_MENTIONED.match(text, tags[index].end())]
    last = (meant or openers)[-1]
    opener = tags[last]
    closer = opener if opener["empty"] else next((tag for tag in tags[last:] if tag["closes"]), None)
    said = text[opener.end() : closer.start() if closer else len(text)]
    outside = [text[: opener.start()], text[closer.end() :] if closer else ""]
    strays = "\n".join(_LINE_OF_COMMANDS.findall("\n".join(outside)))
    return Reply(trim(said), _joined(thought + outside), is_marked=True, strays=strays)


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
        closes, name = tag[1] or tag[3], (tag[2] or tag[4]).lower()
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
