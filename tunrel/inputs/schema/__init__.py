"""The keys of a study file: their types, units and ranges."""
