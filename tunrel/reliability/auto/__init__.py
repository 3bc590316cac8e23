"""The method "auto": a surrogate guides random runs of the model, and those runs correct it."""
