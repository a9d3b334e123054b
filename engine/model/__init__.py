"""The optimisation model, stated once in Pyomo, one module for each family of constraints.

Equation numbers are those of Ding et al. 2021, doi:10.1109/TPWRS.2021.3051523.
"""
