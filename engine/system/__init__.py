"""A case with its settings applied, as the arrays that the model and the charts read."""

from engine.system.grid import Grid
from engine.system.system import System

__all__ = ["Grid", "System"]
