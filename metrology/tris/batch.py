"""A buffer's pH_T at each temperature, from its Harned cell results: the `tris-batch` kind of document."""

from collections.abc import Iterator
from statistics import fmean, linear_regression
from typing import Annotated, Literal

from pydantic import Field

from metrology.budget import COVERAGE_FACTOR, CoverageFactor, expand
from metrology.documents import Day, Name, Part, Problem, ResultData, messages, refuse, required
from metrology.harned.document import FURTHEST_K, WATER_FRACTION_RANGE
from metrology.pooling import pool
from metrology.results import as_data
from metrology.tris.literature import TEMPERATURE_RANGE, comparison, delvalls_dickson
from metrology.tris.solutes import DEFAULT_CONVENTION, Convention, Solute, ph_shift

METHOD_VERSION = "2"
_Celsius = Annotated[float, Field(ge=TEMPERATURE_RANGE[0], le=TEMPERATURE_RANGE[1])]
_Molality = Annotated[float, Field(ge=0, le=20)]


class HarnedDetermination(Part):
    nominal_temperature_c: _Celsius = Field(description="Determinations that share it are averaged.")
    temperature_c: _Celsius
    ph_t: float = Field(ge=0, le=14)
    u: float = Field(ge=1e-9, le=1)
    shared_u: float | None = Field(
        default=None, ge=0, le=1, description="The part of u that repeating the run cannot lessen."
    )
    name: Name | None = None
    operator: Name | None = None
    measured_date: Day | None = None
    source_sha256: Name | None = Field(default=None, description="Identifies the document that gave these values.")


class TrisBatchDocument(Part):
    """The Harned cell results of one buffer, and the composition that its preparation gave."""

    kind: Literal["tris-batch"]
    determinations: list[HarnedDetermination] = Field(min_length=1, max_length=200)
    nominal_salinity: float = Field(ge=0, le=100)
    convention: Convention = DEFAULT_CONVENTION
    water_mass_fraction: dict[Convention, Annotated[float, Field(ge=WATER_FRACTION_RANGE[0], le=1)]]
    molality_mol_kg: dict[Solute, _Molality] = {}
    chloride_molality_mol_kg: _Molality | None = None
    shared_u: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The standard uncertainty that the determinations of a temperature have in common. "
        "If absent, the mean of those that they give.",
    )
    preparation_sha256: Name | None = None
    batch: Name | None = None
    k: CoverageFactor = COVERAGE_FACTOR


def _problems(document: TrisBatchDocument) -> Iterator[Problem]:
    if document.convention not in document.water_mass_fraction:
        yield required("water_mass_fraction", document.convention)
    for index, each in enumerate(document.determinations):
        if abs(each.temperature_c - each.nominal_temperature_c) > FURTHEST_K:
            message = f"That is more than {FURTHEST_K} K from the nominal {each.nominal_temperature_c:g} °C."
            yield Problem(("determinations", index, "temperature_c"), message)


def _shared_u(document: TrisBatchDocument, made: list[HarnedDetermination]) -> float | None:
    if document.shared_u is not None:
        return document.shared_u
    given = [each.shared_u for each in made if each.shared_u is not None]
    return fmean(given) if given else None


def _at(document: TrisBatchDocument, nominal_c: float) -> ResultData:
    made = [each for each in document.determinations if each.nominal_temperature_c == nominal_c]
    shared_u = _shared_u(document, made)
    pooled = pool([each.ph_t for each in made], [each.u for each in made], shared_u or 0)
    temperature_c = fmean(each.temperature_c for each in made)
    chosen = document.water_mass_fraction[document.convention]
    return {
        "nominal_temperature_c": nominal_c,
        "temperature_c": temperature_c,
        "ph_t": pooled.mean,
        **as_data(expand(pooled.mean, pooled.u, document.k)),
        "count": len(made),
        "u_determinations": pooled.u_own,
        "u_scatter": pooled.u_scatter,
        "shared_u": shared_u,
        "chi_squared": pooled.chi_squared,
        "p_value": pooled.p_value,
        "literature": comparison(pooled.mean, document.nominal_salinity, temperature_c),
        "by_convention": {
            name: pooled.mean + ph_shift(chosen, other) for name, other in document.water_mass_fraction.items()
        },
    }


def evaluate(document: TrisBatchDocument) -> ResultData:
    refuse(_problems(document))
    entries = [_at(document, each) for each in sorted({each.nominal_temperature_c for each in document.determinations})]
    temperatures = [entry["temperature_c"] for entry in entries]

    def slope(values: list[float]) -> float | None:
        return linear_regression(temperatures, values).slope if max(temperatures) - min(temperatures) >= 1 else None

    flags = [
        {
            "code": f"agreement-{place}",
            "message": f"The runs at {entry['nominal_temperature_c']:g} °C differ by more than their own "
            f"uncertainties explain (χ² = {entry['chi_squared']:.1f}, p = {entry['p_value']:.2g}).",
        }
        for place, entry in enumerate(entries)
        if entry["p_value"] <= 0.05
    ]
    copied = {"convention", "water_mass_fraction", "molality_mol_kg", "chloride_molality_mol_kg", "determinations", "k"}
    return document.model_dump(mode="json", include=copied) | {
        "temperatures": entries,
        "temperature_coefficient_per_k": slope([entry["ph_t"] for entry in entries]),
        "literature_coefficient_per_k": slope([delvalls_dickson(document.nominal_salinity, t) for t in temperatures]),
        "flags": flags,
        "warnings": messages(flags),
    }
