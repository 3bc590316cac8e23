"""The DYNA header of ESM and ITACA: lines of KEY: value."""

import re

from tunrel.readers.records.channel import ACCELERATION, Channel, Header, Peak, motion_named, wrong_motion
from tunrel.readers.records.layout import channels_below
from tunrel.readers.records.numbers import data_rows, first_data_line, number
from tunrel.readers.records.units import IN_G, unit_name

_ENTRY = re.compile(r'[\s"#]*([A-Z][A-Z0-9_/^]*)\s*:(.*)')
_LONGEST_HEADER = 200


def read(lines: list[str]) -> list[Channel]:
    start = first_data_line(lines[:_LONGEST_HEADER])
    entries = {
        found[1]: (text, index)
        for index, line in enumerate(lines[:start])
        if (found := _ENTRY.match(line)) and (text := found[2].strip(' \t",;'))
    }
    if not {"NDATA", "DATA_TYPE"} <= entries.keys():
        return []
    if (motion := motion_named(entries["DATA_TYPE"][0])) != ACCELERATION:
        raise wrong_motion(motion)
    header = Header(
        units=(unit_name(entries["UNITS"][0]),) if "UNITS" in entries else (),
        steps=(number(*entries["SAMPLING_INTERVAL_S"]),) if "SAMPLING_INTERVAL_S" in entries else (),
        counts=(int(number(*entries["NDATA"])),),
        peaks=tuple(
            Peak.printed(text, unit, index)
            for key, (text, index) in entries.items()
            if key.startswith("PGA_") and (unit := unit_name(key[4:])) in IN_G
        ),
        component=next((entries[key][0] for key in ("STREAM", "COMPONENT") if key in entries), ""),
    )
    return channels_below(header, "", data_rows(lines, start, len(lines)))
