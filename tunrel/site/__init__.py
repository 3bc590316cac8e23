"""Site data: the distributions fitted to logs, the forecast ahead of the face, and the risk along it."""
