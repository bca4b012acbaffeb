"""Read a TOML file, limit its size and depth, and explain common syntax errors."""

import re
import tomllib
from pathlib import Path
from typing import Any

from lcmkit._errors import InputError
from lcmkit._files.decoding import Decoder

MAX_BYTES = 1 << 20
MAX_DEPTH = 64
_LONGEST_WORD = 100
_LONGEST_LINE = 1000

# Every closing quote is optional, so that one pass is enough for any text.
STRING_OR_COMMENT = (
    r'"""(?:\\[\s\S]|[^"\\]|"(?!""))*"{0,5}'
    r"|'''(?:[^']|'(?!''))*'{0,5}"
    r'|"(?:\\.|[^"\\\n])*"?'
    r"|'[^'\n]*'?"
    r"|#.*"
)
BACKSLASH_ADVICE = "Write a Windows path with / or in 'single quotes'."
_TOO_DEEP = f"Tables and lists nest {MAX_DEPTH} deep at most. Flatten them."
# tomllib takes quadratic time over a long dotted key, and a huge integer fits no float.
_EXCESSES = {
    rf"(^|[=,])([^=,.\n]*\.){{{MAX_DEPTH}}}": _TOO_DEEP,
    rf"\b\w{{{_LONGEST_WORD + 1}}}": f"A key or a number is over {_LONGEST_WORD} characters.",
}
_SLIPS = [  # each is looked for outside strings and comments
    (r"^\s*```", "Delete the ``` lines that came with the pasted text."),
    ("[“”„‘’«»]", 'Replace the curly quotes with straight ones: ".'),
    (r"[^\S \t]|[\u200b-\u200f\u2060\ufeff]", "It has an unusual or invisible space. Retype it."),
    (r"=\s*(True|TRUE|False|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*\d+,\d+\s*$", "Write a number with a point, as in 1.5."),
    (r"\{[^}\[]*$", "A { table } must end on its own line. Only a [ list ] may span lines."),
    (r"=\s*(?!true|false|inf|nan)(\d+[^\W\d_]|[^\W\d])", 'Text goes in "quotes".'),
]


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {path}: {reason}. Check the path.") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over 1 MiB. Shorten it; `repeat` plays scenes again.")
    return Decoder(str(path), "Save the file as UTF-8.").decode(data, final=True)


def parse(text: str, path: Path) -> dict[str, Any]:
    skeleton = re.sub(STRING_OR_COMMENT, _blank, text)
    for pattern, message in _EXCESSES.items():
        if found := re.search(pattern, skeleton, re.MULTILINE):
            number = skeleton.count("\n", 0, found.start()) + 1
            raise InputError(f"{path}, line {number}: {message}")
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}, {_explain(str(error), skeleton)}") from None
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    if _depth(content) > MAX_DEPTH:
        raise InputError(f"{path}: {_TOO_DEEP}")
    return content


def _blank(match: re.Match[str]) -> str:
    return "" if match[0].startswith("#") else '""' + "\n" * match[0].count("\n")


def _explain(message: str, skeleton: str) -> str:
    lines = skeleton.split("\n")
    reason, _, place = message.rpartition(" (at ")
    found = re.match(r"line (\d+)", place)
    number = int(found[1]) if found else len(lines)
    if re.match("Unescaped|Invalid hex|Escaped character", reason):
        advice = f"A \\ between double quotes starts an escape. {BACKSLASH_ADVICE}"
    elif reason.startswith("Illegal character '\\n'"):
        advice = 'Close the text with a straight quote: ".'
    else:
        line = lines[number - 1][:_LONGEST_LINE]
        advice = next((advice for slip, advice in _SLIPS if re.search(slip, line)), "")
    return f"line {number}: This is not valid TOML ({reason:.200}). {advice}".rstrip()


def _depth(content: dict[str, Any]) -> int:
    level: list[Any] = [content]
    depth = 0
    while level := [value for value in level if isinstance(value, dict | list)]:
        level = [v for outer in level for v in (outer.values() if type(outer) is dict else outer)]
        depth += 1
    return depth
