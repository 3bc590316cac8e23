"""A study file's keys, and the tunnel that they describe."""
