"""Earthquake records. A format's module turns lines into channels; `reading` checks and converts one."""

from tunrel.readers.records.reading import read_record

__all__ = ["read_record"]
