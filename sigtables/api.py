"""The public names. Each is kept for good, so add one only when a user needs it."""

from sigtables.distributions.base import Distribution
from sigtables.distributions.continuous import (
    Anderson,
    DurbinWatson,
    Koopmans,
    Leipnik,
    LeipnikSumOfSquares,
    Ratio,
    VonNeumann,
    durbin_watson_bounds,
)
from sigtables.distributions.discrete import Phases, TurningPoints
from sigtables.errors import SigtablesError
from sigtables.pictures import plot
from sigtables.published.checking import CheckResult, check
from sigtables.published.paper import paper_table
from sigtables.runs.phase_test import PhasesResult, phases_test
from sigtables.serial.coefficient_tests import AndersonResult, KoopmansResult, anderson_test, koopmans_test
from sigtables.serial.durbin_watson_test import DurbinWatsonResult, durbin_watson_test
from sigtables.tables.durbin_watson import durbin_watson_table
from sigtables.tables.phases import (
    phases_approximation_table,
    phases_critical_table,
    phases_durations_table,
    phases_exact_table,
    phases_tail_table,
    turning_points_table,
)
from sigtables.tables.serial import anderson_table, koopmans_table, leipnik_table, ratio_table, von_neumann_table
from sigtables.tables.table import Table

__all__ = [
    "Anderson",
    "AndersonResult",
    "CheckResult",
    "Distribution",
    "DurbinWatson",
    "DurbinWatsonResult",
    "Koopmans",
    "KoopmansResult",
    "Leipnik",
    "LeipnikSumOfSquares",
    "Phases",
    "PhasesResult",
    "Ratio",
    "SigtablesError",
    "Table",
    "TurningPoints",
    "VonNeumann",
    "anderson_table",
    "anderson_test",
    "check",
    "durbin_watson_bounds",
    "durbin_watson_table",
    "durbin_watson_test",
    "koopmans_table",
    "koopmans_test",
    "leipnik_table",
    "paper_table",
    "phases_approximation_table",
    "phases_critical_table",
    "phases_durations_table",
    "phases_exact_table",
    "phases_tail_table",
    "phases_test",
    "plot",
    "ratio_table",
    "turning_points_table",
    "von_neumann_table",
]
