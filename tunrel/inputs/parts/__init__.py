"""From one realisation's keys to each part of its tunnel."""
