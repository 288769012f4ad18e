"""Every check, run on the installed code."""

from collections.abc import Sequence
from typing import NamedTuple

from seawater_rm.validation import buffers, comparisons, harned_cells, salinity_scale, standard_seawater, studies
from seawater_rm.validation.checks import Misprint, Outcome, Table, outcome_of
from seawater_rm.validation.simulation.designs import Simulated, simulate_all

SUBJECTS = (standard_seawater, salinity_scale, buffers, harned_cells, studies, comparisons)
SOURCES = {
    "Bacon": "Bacon et al. (2007), on the uncertainty of IAPSO Standard Seawater",
    "K36": "The final report of the key comparison CCQM-K36, as corrected in 2010",
    "LNE": "The Laboratoire national de métrologie et d'essais, on its TRIS reference material for seawater pH_T",
    "TEOS-10": "The TEOS-10 manual",
    "UNESCO 1979": "The ninth report of the Joint Panel on Oceanographic Tables and Standards",
    "CIPM-2007 †": "The equation for moist air of Picard et al. (2008), Metrologia 45, 149",
    "Engineering ToolBox †": "Its table of the densities of aqueous chlorides",
    "Müller and Rehder †": "Their check value of 2018 for m-cresol purple, as given with the R package seacarb",
    "UNESCO 1983 †": "The check values of UNESCO Technical Papers in Marine Science 44",
    "Woosley 2023 †": "Absorbances and pH_T in doi:10.26008/1912/bco-dmo.905235.1 (CC BY 4.0)",
}


class Findings(NamedTuple):
    tables: list[tuple[Table, list[Outcome]]]
    misprints: list[tuple[Misprint, list[Outcome]]]
    simulations: Sequence[Simulated]

    @property
    def checked(self) -> list[Outcome]:
        return [outcome for _, outcomes in self.tables for outcome in outcomes]

    @property
    def not_reproduced(self) -> list[Outcome]:
        return [outcome for _, outcomes in self.misprints for outcome in outcomes]

    @property
    def failed(self) -> list[Outcome]:
        """A misprint's value is expected to differ, but it must still be computed."""
        return [each for each in self.checked if not each.holds] + [each for each in self.not_reproduced if each.error]

    @property
    def failure_count(self) -> int:
        """Of published values and simulations together."""
        return len(self.failed) + sum(not each.holds for each in self.simulations)


def validate() -> Findings:
    tables = [table for subject in SUBJECTS for table in subject.tables()]
    misprints = [misprint for subject in SUBJECTS for misprint in subject.misprints()]
    misprints.sort(key=lambda misprint: misprint.source.split(",")[0])
    return Findings(
        [(table, list(map(outcome_of, table.checks))) for table in tables],
        [(misprint, list(map(outcome_of, misprint.values))) for misprint in misprints],
        simulate_all(),
    )
