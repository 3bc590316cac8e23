"""The figures' font: DejaVu Sans, which ships with matplotlib, so that every machine draws the same."""

import atexit
import io
import shutil
import tempfile
from functools import cache
from pathlib import Path

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.font_manager import FontEntry, fontManager

_WHOLE, _SLIM = "DejaVu Sans", "tunrel's DejaVu Sans"
_FILE = "DejaVuSans.ttf"
_COMMON = [*range(0x530), *range(0x2000, 0x20A0), *range(0x2200, 0x2270)]
"""Latin, Greek, Cyrillic, punctuation and mathematical signs."""


@cache
def font_families() -> list[str]:
    """A slim copy, then the whole font for any other character.

    Every PDF parses the file of its font anew. With the whole font, that takes longer than drawing.
    """
    path = Path(tempfile.mkdtemp(prefix="tunrel-font-"), _FILE)
    atexit.register(shutil.rmtree, path.parent, ignore_errors=True)
    path.write_bytes(slim_font())
    fontManager.ttflist.append(FontEntry(fname=str(path), name=_SLIM, size="scalable"))
    return [_SLIM, _WHOLE]


@cache
def slim_font() -> bytes:
    options = subset.Options(legacy_kern=True, notdef_outline=True, name_IDs=["*"])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=_COMMON)
    source, slim = Path(matplotlib.get_data_path(), "fonts", "ttf", _FILE), io.BytesIO()
    with TTFont(source, recalcBBoxes=False, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.save(slim)
    return slim.getvalue()
