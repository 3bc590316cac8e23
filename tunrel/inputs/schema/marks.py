"""The keys `missing` and `real`, which say how a log marks a missing value."""

from typing import Annotated

from pydantic import PlainValidator

from tunrel.errors import InputError
from tunrel.inputs.schema.table import Refusal
from tunrel.readers.logs.marks import Mark, Marks, read_marks

MarkList = Annotated[tuple[Mark, ...], PlainValidator(lambda given: read_marks(given))]


def check_marks(missing: tuple[Mark, ...], real: tuple[Mark, ...], *, has_log: bool) -> None:
    if (missing or real) and not has_log:
        raise Refusal("missing" if missing else "real", "applies to a log. Give one, or remove this key.")
    try:
        Marks.of(missing, real)
    except InputError as error:
        raise Refusal("real", str(error)) from None
