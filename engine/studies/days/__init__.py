"""One day after another on the same system, and the rest of a day from some hour."""
