"""The finite-element model. `solver` joins its parts."""
