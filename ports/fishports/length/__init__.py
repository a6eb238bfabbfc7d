"""Length-based population analysis (LPA), and the methods that it is compared with.

Matsuishi, "Development and Accuracy Assessment of a Method of Separable VPA based on
Catch-at-Length Data" (1997, in Japanese). Equation numbers are the paper's.

Start with `lpa`. `raise_catch` and the `transition_from_` functions make its two tables, and
`profile` and `retrospective` test its answer. `simulate` runs the paper's accuracy study. Tables
have classes or ages in rows and years in columns; messages and `full_class` count both from 1.
"""

from fishports.length.ageing import AgeComposition, age_length_key, ages_to_lengths
from fishports.length.diagnostics import Profile, Retrospective, profile, retrospective
from fishports.length.generator import DataSet, Scenario, generate, series
from fishports.length.length_cohorts import JonesCohort, jones
from fishports.length.mixture import Mixture, normal_mixture
from fishports.length.population import LpaFit, Population, back_calculate, lpa
from fishports.length.raising import RaisedCatch, class_weights, raise_catch
from fishports.length.separable import SeparableFit, separable_vpa
from fishports.length.study import ErrorSummary, Study, simulate
from fishports.length.transition import (
    GrowthLines,
    growth_lines,
    transition_from_growth,
    transition_from_histories,
)

__all__ = [
    "AgeComposition",
    "DataSet",
    "ErrorSummary",
    "GrowthLines",
    "JonesCohort",
    "LpaFit",
    "Mixture",
    "Population",
    "Profile",
    "RaisedCatch",
    "Retrospective",
    "Scenario",
    "SeparableFit",
    "Study",
    "age_length_key",
    "ages_to_lengths",
    "back_calculate",
    "class_weights",
    "generate",
    "growth_lines",
    "jones",
    "lpa",
    "normal_mixture",
    "profile",
    "raise_catch",
    "retrospective",
    "separable_vpa",
    "series",
    "simulate",
    "transition_from_growth",
    "transition_from_histories",
]
