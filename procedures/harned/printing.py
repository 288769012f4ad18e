"""What a certificate and a label of a buffer print of pH_T, the composition and the Harned cells."""

from collections.abc import Iterator

from batches.materials.built_in.tris_buffer import PH_T
from batches.models import Batch
from batches.reagent_lots.solutes import formula_of
from laboratory.toolkit.numbers import show
from measurements.solutions.models import buffer_of
from metrology.documents import ResultData
from metrology.harned.cell import USES
from metrology.rounding import signed, significant, statement
from metrology.studies.certified import GOA_ON_U
from metrology.tris.solutes import SOLUTES, ph_shift
from uncertainty.models import Evaluation
from uncertainty.procedures.characterisation import CharacterisedValue
from uncertainty.procedures.printing import Content, Printing, default_inputs, note_on_default_inputs, value_row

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
        for entry, source in evaluation.entries_with_sources("determinations", "harned-cell")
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


_CELL_INPUTS = {"depth_m": "Depth of the hydrogen outlet", "density_kg_m3": "Density of the cell’s solution"}


def _harned_defaults(evaluation: Evaluation) -> Iterator[str]:
    """Its result lists the instruments of its last step only, and each step can have its own."""
    document = evaluation.document
    for step in document.get("steps", {}).values():
        instruments = step.get("instruments", {})
        for role, use in USES.items():
            if not instruments.get(role, {}).get("u"):
                yield use.label
        for key, name in _CELL_INPUTS.items():
            given = step.get(key, document[key])
            if not isinstance(given, dict) or given.get("u") is None:
                yield name


def _default_inputs(evaluation: Evaluation) -> Iterator[str]:
    for source in evaluation.lineage():
        yield from default_inputs(source)
        if source.kind == "harned-cell":
            yield from _harned_defaults(source)


class HarnedPrinting(Printing):
    review_template = "procedures/harned/review.html"

    def batch_facts(self, batch: Batch) -> list[list[str]]:
        buffer = buffer_of(batch)
        return [["Prepared", str(buffer.measured_date) if buffer else ""]]

    def stated(self, evaluation: Evaluation, budget: ResultData) -> Content:
        buffer = next(source for source in evaluation.sources() if source.kind == "tris-preparation")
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

    def notes_on_defaults(self, evaluation: Evaluation) -> Iterator[str]:
        return note_on_default_inputs(_default_inputs(evaluation))

    def label_lines(self, values: list[CharacterisedValue], content: Content) -> list[str]:
        """A label has room for one temperature: that at which buffers are compared, if it is certified."""
        assert PH_T.label is not None
        temperatures = [value.nominal_temperature_c for value in values]
        place = temperatures.index(PH_T.label.temperature_c) if PH_T.label.temperature_c in temperatures else 0
        return [f"pH_T = {content['values'][place]['value']}", f"at {values[place].temperature_c:.3f} °C"]
