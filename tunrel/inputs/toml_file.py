"""Reads a TOML file as people really save it, and says where a broken one breaks."""

import re
import tomllib
from pathlib import Path
from typing import Any

from tunrel.errors import InputError
from tunrel.text_files import read_bytes, read_text

FORMAT = 1
_LIMIT_BYTES = 1_000_000
# The parser takes quadratic time and memory over a key of many dotted parts.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){32}""")
_HINTS = {
    "[\u2018-\u201f]": 'Use straight quotes ("), not curly ones.',
    "[\u00a0\u2000-\u200f\u202f\u3000\ufeff]": "Retype the spaces: one is not an ordinary space.",
    r"=\s*[−–]": "Type the minus sign as a hyphen (-).",
    r'"[^"]*\\': "Write a path with forward slashes (/).",
    r"=\s*[-+]?\d+,\d": "Write decimals with a point, and no commas in a number.",
    r"=\s*[-+]?\.\d|=\s*[-+]?\d+\.(?!\d)": "A decimal point needs a digit on each side, as in 0.5.",
    r"=\s*[-+]?[\d.]+ ?[A-DF-Za-df-z%°]": 'Put a number and its unit in quotes, as in "30 kPa".',
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*(?!true|false)[A-Za-z]": "Put text in quotes.",
}


def read_toml(path: Path) -> tuple[str, dict[str, Any]]:
    """The file's text, and its tables. A newer format is refused before anything else is judged."""
    text = read_text(path, limit_bytes=_LIMIT_BYTES)
    too_deep = InputError(f"{path}: its tables or lists are nested too deeply. Check that it is a study.")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: is not valid TOML: {str(error)[:200]}. {_cure(text, error)}") from None
    except ValueError:
        raise InputError(f"{path}: a number has thousands of digits. Shorten it.") from None
    check_format(tables, str(path))
    return text, tables


def encoding_warnings(path: Path, text: str) -> list[str]:
    """A file does not say which code page it is in."""
    content = b"" if text.isascii() else read_bytes(path, limit_bytes=_LIMIT_BYTES)
    if b"\0" in content or content.decode(errors="ignore").encode() == content:
        return []
    return [f"{path.name} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."]


def check_format(tables: dict[str, Any], source: str) -> None:
    version = tables.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(f"{source}: format: must be a whole number from 1. Write format = {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            f"{source}: format: this file has format {min(version, 10**9)}, and this tunrel reads "
            f"format {FORMAT}. Upgrade tunrel."
        )


def _cure(text: str, error: tomllib.TOMLDecodeError) -> str:
    if re.search("twice|overwrite|Duplicate", str(error)):
        return "A key or table is given twice. Keep one."
    if not (place := re.search(r"at line (\d+)", str(error))):
        return "Check for a quote or bracket that is not closed."
    line = text.split("\n")[int(place[1]) - 1].strip(" \t")[:200]
    code = line.partition("#")[0]
    hint = next((hint for pattern, hint in _HINTS.items() if re.search(pattern, code)), "Correct it.")
    return f"The line reads {line!r}. {hint}"
