"""A case with its settings applied, as the arrays that the model and the charts read."""

from engine.study.fleet import Farms, Units
from engine.study.grid import Grid
from engine.study.study import Study

__all__ = ["Farms", "Grid", "Study", "Units"]
