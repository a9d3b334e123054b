"""The optimisation model, stated once in Pyomo, one module for each family of constraints.

Equation numbers are those of Ding et al. 2021, doi:10.1109/TPWRS.2021.3051523.
"""

from contextlib import suppress

from pyomo.common import dependencies

# Pyomo answers any import of SciPy by importing scipy.stats, which takes longer than to solve a
# small case. SciPy loads its own subpackages on first use, so nothing is lost without it.
with suppress(KeyError):
    vars(vars(dependencies.scipy)["_indicator_flag"])["_callback"] = None
