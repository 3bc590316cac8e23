"""An earthquake on the finished tunnel: ovaling, or a time history.

Both start from the static state and measure displacement from it, so the dynamic modulus acts only on
what the earthquake adds.
"""
