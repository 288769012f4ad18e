from collections.abc import Iterator

from batches.models import Batch
from batches.reagent_lots.solutes import formula_of
from certificates.materials.base import Content, Rules, value_row
from laboratory.toolkit.numbers import show
from measurements.models import HarnedRun, Solution
from measurements.solutions.models import buffer_of
from metrology.documents import ResultData
from metrology.rounding import signed, significant, statement
from metrology.studies.certified import GOA_ON_U
from metrology.tris.solutes import SOLUTES, ph_shift
from uncertainty.evaluations.standing import BatchStanding
from uncertainty.models import Evaluation

_OPERATIONAL = (
    "pH_T is on the total hydrogen ion scale, in moles per kilogram of solution. It is an operational value, defined "
    "by the Harned cell procedure. For the equimolal buffer at salinity 35 it differs by about 0.0045 from the "
    "conventional thermodynamic pH_T (Clegg et al. 2022), and U does not include that difference."
)


_CONVENTIONS = {
    "pure-seawater": "that of the artificial seawater without TRIS, its HCl counted as NaCl",
    "actual": "that of the actual buffer (Pratt 2014)",
    "dickson-1993": "that of Dickson (1993)",
    "clegg-2022": "that of Clegg et al. (2022)",
}


def _celsius(temperature_c: float) -> str:
    """To the millikelvin, because pH_T falls by 0.03 in a kelvin."""
    return f"{show(temperature_c, 3)} °C"


def _composition(buffer: Evaluation) -> Content:
    result = buffer.result
    found = [
        (formula_of(name), result["molality_mol_kg"][name], result["molality_u_mol_kg"][name])
        for name in SOLUTES
        if name in result["molality_mol_kg"]
    ]
    found.append(("Chloride, in all", result["chloride_molality_mol_kg"], result["chloride_molality_u_mol_kg"]))
    return {
        "title": "Composition",
        "caption": "As weighed, for information. HCl turns an equal amount of the TRIS into TRIS·HCl.",
        "headings": ["Solute", "Molality, mol/kg of water", "U (k = 2)"],
        "rows": [[name, *(show(str(text)) for text in statement(value, 2 * u).values())] for name, value, u in found],
    }


def _cells(evaluation: Evaluation) -> Content:
    rows = [
        [
            entry["measured_date"],
            _celsius(entry["temperature_c"]),
            str(sum(not cell["rejected"] for cell in source.result["buffer"])),
            show(source.result["e0_star_v"], 5),
            *(show(text) for text in (source.result["statement"]["value"], source.result["statement"]["expanded_u"])),
        ]
        for entry, source in evaluation.determinations()
        if source
    ]
    return {
        "caption": "",
        "headings": ["Measured", "Temperature", "Cells", "E°*, V", "pH_T", "U (k = 2)"],
        "rows": rows,
    }


def _convention_note(result: Content) -> str:
    chosen, fractions = result["convention"], result["water_mass_fraction"]
    others = [
        f"{signed(ph_shift(fractions[chosen], fractions[name]), 4)} with {words}"
        for name, words in _CONVENTIONS.items()
        if name != chosen
    ]
    return (
        f"The water mass fraction is {show(fractions[chosen], 6)}, by the convention “{chosen}”: "
        f"{_CONVENTIONS[chosen]}. "
        f"pH_T would change by {'; '.join(others)}."
    )


def _goa_on_note(budget: ResultData) -> str:
    objective = (
        f"the climate objective of the Global Ocean Acidification Observing Network (GOA-ON), {GOA_ON_U['climate']}"
    )
    largest = (
        "The standard uncertainty through validity, "
        f"at most {significant(max(each['u'] for each in budget['quantities']), 3)},"
    )
    if not (missed := [each for each in budget["quantities"] if not each["goa_on"]["climate"]]):
        return f"{largest} meets {objective}."
    at = ", ".join(f"{each['nominal_temperature_c']:g}" for each in missed)
    weather = "meets" if all(each["goa_on"]["weather"] for each in missed) else "does not meet"
    return (
        f"{largest} does not meet {objective}, at {at} °C. It {weather} the weather objective, {GOA_ON_U['weather']}."
    )


class BufferRules(Rules):
    measuring = "characterisation"
    budget_remedy = "Give each balance's calibration its uncertainty."

    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        if not any(isinstance(run, Solution) for run in standing.characterising):
            yield "The buffer has not been weighed."
        if not any(isinstance(run, HarnedRun) for run in standing.characterising):
            yield (
                "The buffer has not been measured in Harned cells. "
                "That takes an electrode check and an acid series first."
            )

    def origin_facts(self, batch: Batch) -> list[list[str]]:
        buffer = buffer_of(batch)
        return [["Prepared", str(buffer.measured_date) if buffer else ""]]

    def stated(self, evaluation: Evaluation, budget: ResultData) -> Content:
        buffer = next(source for source in evaluation.sources() if source.kind == Evaluation.Kind.TRIS_PREPARATION)
        slope = evaluation.result.get("temperature_coefficient_per_k")
        change = f"Over this range pH_T changes by {show(slope, 4)} for each kelvin, on average. " if slope else ""
        temperature = f"{change}U does not allow for the buffer's being at another temperature than is stated."
        return {
            "values": [value_row(each["name"], each["statement"], each) for each in budget["quantities"]],
            "convention": buffer.result["convention"],
            "notes": [_goa_on_note(budget), temperature, _convention_note(buffer.result), _OPERATIONAL],
            "tables": {"description": _composition(buffer)},
        }

    def content(self, evaluation: Evaluation, budget: ResultData) -> Content:
        stated = self.stated(evaluation, budget)
        return stated | {"tables": stated["tables"] | {"method": _cells(evaluation)}}
