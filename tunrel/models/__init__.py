"""The three tunnel models, which turn the keys of a study into named responses."""
