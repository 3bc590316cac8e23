"""The tunnel at one moment of its construction, for a user who asks to see it. Importing this is quick."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tunrel.mesh.nodal import SweptFields


@dataclass(frozen=True, eq=False)
class Snapshot:
    name: str
    responses: Mapping[str, float]
    detail: Mapping[str, Any]
    """The arrays for figures."""
    swept: SweptFields | None = None
    """The ground all along the tunnel, if the model has a face."""
