"""The scenarios' dispatch LPs, which price a candidate."""
