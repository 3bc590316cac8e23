"""Opens the results.json of a study or of a forecast, and checks its format."""

import json
from pathlib import Path
from typing import Any

from tunrel.errors import InputError
from tunrel.text_files import read_text

FORMAT = 1
RESULTS_FILE = "results.json"
_LIMIT_BYTES = 200_000_000
_PARTS = {"title": str, "responses": dict, "warnings": list, "analyses": list, "provenance": dict}


class NewerFormatError(InputError):
    """Results that a later release wrote."""


def read_results(folder: Path) -> dict[str, Any]:
    path = Path(folder) / RESULTS_FILE
    if Path(folder).is_file():
        raise InputError(f"{folder}: this is a file. Give the folder that holds {RESULTS_FILE}.")
    if not path.is_file():
        raise InputError(f"{folder}: there is no {RESULTS_FILE} here. Give a folder that `tunrel run` wrote.")
    cure = "Run the study again; its stored runs are reused."
    try:
        document = json.loads(read_text(path, limit_bytes=_LIMIT_BYTES))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read ({error}). {cure}") from error
    version = document.get("format") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise NewerFormatError(
            f"{path}: these results have format {version}, and this tunrel reads format {FORMAT}. "
            "Upgrade tunrel, or choose another folder."
        )
    if version != FORMAT or not all(isinstance(document.get(key), kind) for key, kind in _PARTS.items()):
        raise InputError(f"{path}: these are not the results of a study. {cure}")
    return document
