"""A solution's composition with its uncertainties: the `tris-preparation` kind of document."""

import math
from collections.abc import Iterator

from metrology.budget import BudgetLine, combine
from metrology.documents import DocumentError, Flag, Problem, ResultData, messages, refuse
from metrology.numeric import Real
from metrology.propagation import Deviates, contributions_to_each, exact
from metrology.results import as_data
from metrology.tris import mixing
from metrology.tris.document import Mixture, PreparationDocument
from metrology.tris.mixing import USES, PreparationBench, compose, label, mixtures
from metrology.tris.solutes import CONVENTIONS, SOLUTES, chloride, molalities, ph_shift, water_mass_fractions

METHOD_VERSION = "1"
FAR_FROM_TARGET = 0.005  # relative; in the ratio of TRIS to HCl it would move pH_T by about 0.004
_SALTS_KG_PER_SALINITY = 0.00099334  # the LNE paper's eq. 12


def evaluate(document: PreparationDocument) -> ResultData:
    refuse(mixing.problems(document))
    made = compose(document)
    fractions = water_mass_fractions(made.contents, document.nominal_salinity)
    if document.convention not in fractions:
        raise DocumentError(Problem(("nominal_salinity",), f"The convention {document.convention} needs it."))

    def model(deviates: Deviates) -> dict[str, Real]:
        contents = compose(document, deviates).contents
        found = molalities(contents)
        outputs = (*found.items(), *water_mass_fractions(contents, document.nominal_salinity).items())
        return {"chloride": chloride(found), **dict(outputs)}

    values, parts = model(exact), contributions_to_each(model)
    u = {name: math.hypot(*found.values()) for name, found in parts.items()}
    solutes = [solute for solute in SOLUTES if solute in made.contents]
    targets = document.target_molality_mol_kg

    def budget(name: str) -> ResultData:
        return as_data(
            combine([BudgetLine(group, part) for group, part in parts[name].items() if part > 1e-6 * u[name]])
        )

    result = {
        "total_mass_g": made.mass_g,
        "water_added_g": max(made.mass_g - sum(made.stock_masses_g), 0),
        "stocks": [
            {"name": label(stock, (index,)), "mass_g": mass_g}
            for index, (stock, mass_g) in enumerate(zip(document.stocks, made.stock_masses_g, strict=True))
        ],
        "amount_content_mol_kg": {solute: made.contents[solute] for solute in solutes},
        "molality_mol_kg": {solute: values[solute] for solute in solutes},
        "molality_u_mol_kg": {solute: u[solute] for solute in solutes},
        "target_molality_mol_kg": targets,
        "difference_from_target_mol_kg": {solute: values.get(solute, 0) - target for solute, target in targets.items()},
        "chloride_molality_mol_kg": float(values["chloride"]),
        "chloride_molality_u_mol_kg": u["chloride"],
        "chloride_budget": budget("chloride"),
        "convention": document.convention,
        "water_mass_fraction": {name: fractions.get(name) for name in CONVENTIONS},
        "water_mass_fraction_u": {name: u.get(name) for name in CONVENTIONS},
        "water_mass_fraction_budget": budget(document.convention),
        "ph_t_shift": {name: ph_shift(fractions[document.convention], other) for name, other in fractions.items()},
        "figures": [] if document.total_mass_g else _figures(document),
        "missing_components": list(dict.fromkeys(_missing(document))),
        "flags": list({flag["code"]: flag for flag in _flags(document, fractions["pure-seawater"])}.values()),
    }
    warnings = [*messages(result["flags"]), *_warnings(document, result)]
    return result | {"warnings": list(dict.fromkeys(warnings))}


def _figures(mixture: Mixture) -> list[ResultData]:
    air = {USES[role].label for role in USES if not role.endswith("balance")} if mixture.true_masses else set()
    return [
        figure for figure in as_data(list(PreparationBench(mixture.instruments).figures())) if figure["name"] not in air
    ]


def _missing(document: PreparationDocument) -> Iterator[str]:
    """The inputs that have no uncertainty. No source gives one for a balance or a reagent."""
    for mixture in mixtures(document):
        bench = PreparationBench(mixture.instruments)
        weighed = [("ingredient_balance", stock.mass_g, stock.weighing) for stock in mixture.stocks]
        for role, mass, weighing in (*weighed, ("solution_balance", mixture.total_mass_g, mixture.total_weighing)):
            if (mass and mass.u is None) or (weighing and not bench.u(role, weighing.full_g)):
                balance = bench.instruments.get(role)
                yield f"Weighings on {balance.name}" if balance and weighing else USES[role].label
        for index, stock in enumerate(mixture.stocks):
            stated = stock.molality_mol_kg or stock.amount_content_mol_kg or {}
            if any(measured.u is None for measured in (*stated.values(), *filter(None, [stock.purity]))):
                yield f"{'Purity' if stock.salt else 'Content'} of {label(stock, (index,))}"


def _flags(document: PreparationDocument, water_fraction: float) -> Iterator[Flag]:
    salinity = (1 - water_fraction) / _SALTS_KG_PER_SALINITY
    if document.nominal_salinity and abs(salinity - document.nominal_salinity) > 0.5:
        message = f"These salts make a salinity of about {salinity:.1f}, not the nominal {document.nominal_salinity:g}."
        yield {"code": "salinity", "message": message}
    for place, mixture in enumerate(mixtures(document)):
        yield from as_data(
            list(PreparationBench(mixture.instruments).lapse_flags(mixture.measured_date, prefix=f"{place}-"))
        )
        for index, stock in enumerate(mixture.stocks):
            if stock.expiry_date and mixture.measured_date and stock.expiry_date < mixture.measured_date:
                used = f"{label(stock, (index,))} was used on {mixture.measured_date}"
                yield {"code": f"{place}-expiry-{index}", "message": f"{used}, but it expired on {stock.expiry_date}."}


def _warnings(document: PreparationDocument, result: ResultData) -> Iterator[str]:
    found = result["molality_mol_kg"]
    for solute, target in document.target_molality_mol_kg.items():
        if abs(off := found.get(solute, 0) / target - 1) > FAR_FROM_TARGET:
            yield f"{SOLUTES[solute].formula} is {abs(off) * 100:.1f} % {'above' if off > 0 else 'below'} its target."
    if found.get("TRIS") and found.get("HCl") and abs(found["TRIS"] / found["HCl"] / 2 - 1) > FAR_FROM_TARGET:
        yield "TRIS is not twice HCl, so the buffer is not equimolal, and published values of pH_T do not apply."
    if missing := result["missing_components"]:
        yield f"No uncertainty is given for these, so the uncertainties are too small: {'; '.join(missing)}."
