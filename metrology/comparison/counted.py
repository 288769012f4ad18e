"""The participants' results, ready for arithmetic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metrology.comparison.consensus import Elimination, Numbers, Pool, elimination
from metrology.comparison.document import ComparisonDocument, name_key
from metrology.comparison.reported import reported
from metrology.comparison.result import ParticipantValue
from metrology.comparison.subsets import largest_consistent_subsets
from metrology.studies.values import exact_difference


@dataclass(frozen=True)
class Results:
    """Values are reckoned from `origin`, to keep their digits.

    A place is an index among all results. A member is an index among those that count, as in a `Pool`.
    """

    reported: list[ParticipantValue]  # by place
    offsets: list[float]  # by place
    counted_places: list[int]  # by member
    values: Numbers  # by member
    us: Numbers  # by member; the revised u, where there is one
    variances: Numbers  # by member; of those, with the dispersion
    dofs: Numbers  # by member; infinite where none is given
    correlations: dict[tuple[int, int], float]  # by the places of two results, the earlier first
    origin: float
    dispersion: float

    @classmethod
    def of(cls, document: ComparisonDocument) -> "Results":
        """The results of a document that has no problems."""
        results = [reported(participant, document.conductivity) for participant in document.results]
        places = [place for place, result in enumerate(results) if not result.excluded]
        origin = results[places[0]].value
        offsets = [exact_difference(result.value, origin) for result in results]
        used_us = [results[place].revised_u or results[place].u for place in places]
        place_of = document.places_by_name()
        correlations = {}
        for correlation in document.correlations:
            earlier, later = sorted(place_of[name_key(lab)] for lab in correlation.labs)
            correlations[earlier, later] = correlation.r
        return cls(
            reported=results,
            offsets=offsets,
            counted_places=places,
            values=np.array(offsets)[places],
            us=np.array(used_us),
            variances=np.array([u**2 for u in used_us]) + document.dispersion**2,
            dofs=np.array([results[place].dof or np.inf for place in places]),
            correlations=correlations,
            origin=origin,
            dispersion=document.dispersion,
        )

    def member(self, member: int) -> ParticipantValue:
        """The result that counts as this member."""
        return self.reported[self.counted_places[member]]

    @cached_property
    def steps(self) -> list[Elimination]:
        """The way to the consistent set."""
        return list(elimination(self.values, self.variances))

    @cached_property
    def subsets(self) -> list[Pool]:
        """The largest consistent subsets, the best first."""
        return largest_consistent_subsets(self.values, self.variances)
