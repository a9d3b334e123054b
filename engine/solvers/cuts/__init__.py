"""Rows that tell the master what pricing has found."""
