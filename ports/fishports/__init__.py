"""NumPy ports of the methods in five Japanese fisheries papers. Import the module that you need.

tag_mortality    F and M from tag recoveries (Kitada)
salmon_return    return rates by year class (Akamine, Nose and Shimizu)
catch_equation   Baranov's equation, its approximations and solvers (Ishioka and Kishida)
cohort           cohort analysis and VPA on those solvers
biwa_matrix      matrix population models (Tanaka)
length           length-based population analysis and its rivals (Matsuishi)
tables           the reader behind the `fishports` command

Methods take arrays, or pandas Series and DataFrames. Those are read by their labels, either way
round and in any order, and the results then carry the same labels.
"""

from fishports.errors import FishportsError, FishportsWarning

__all__ = ["FishportsError", "FishportsWarning"]
