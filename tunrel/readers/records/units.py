"""Units of acceleration, as headers spell them."""

import re

from tunrel.ground.motion import GRAVITY

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "um": 1e-6, "nm": 1e-9, "in": 0.0254, "ft": 0.3048}
IN_G = {"g/10": 0.1, "g": 1.0, "%g": 0.01, "mg": 1e-3, "ug": 1e-6, "gal": 0.01 / GRAVITY} | {
    f"{name}/s/s": metres / GRAVITY for name, metres in _METRES.items()
}
"""By the name that `respelled` gives."""
UNIT = rf"(?<![a-z/%])(?:{'|'.join(IN_G)})(?![a-z0-9])"
ASK_UNIT = 'Give it: unit = "g", "gal", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2" or "%g".'

_SECOND = r"s(?:ec(?:ond)?s?)?"
_SQUARED = rf"(?:\s*(?:/|per|p)\s*|\s+){_SECOND}\s*(?:(?:\^|\*\*)?\s*2(?![.0-9])|[/*]?\s*{_SECOND}\b|squared)"
_INVERSE = r"[\s.·*]*s\^?[({]?-2[)}]?"
_SPELLINGS = (
    (r"\bmicro[- ]?|[µμ]", "u"),
    (r"\bmilli[- ]?", "m"),
    (r"\bcenti", "c"),
    (r"met(?:er|re)s?\b", "m"),
    (r"\binch(?:es)?\b", "in"),
    (r"\bfeet\b", "ft"),
    (rf"(?<![a-z])(?:(cm)s|([cmun]?m|in|ft))(?:{_SQUARED}|{_INVERSE})", r"\1\2/s/s"),
    (r"\b(gal|g)'?s\b", r"\1"),
    (r"(?:%|\bpercent)\s*(?:of\s+)?g\b", "%g"),
)


def respelled(text: str) -> str:
    """In lower case, with one spelling for each unit."""
    text = text.lower().replace("²", "2").replace("_", " ")
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return text


def unit_name(text: str) -> str:
    return re.sub(r"[\s^*]", "", respelled(text.strip())).rstrip(".")
