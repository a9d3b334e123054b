"""Pure functions from a case or a result to a piece of a page."""
