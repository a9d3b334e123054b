"""The synthetic sample cases, and the seeded script that writes them."""
