"""The example's inputs: published tables, and constructed documents, sheets and instrument files."""

import csv
import math
import random
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from importlib.resources import files
from typing import Any

from metrology import json_text

HARNED_TEMPERATURES_C = ("15", "25", "30")
_DATA = files("seawater_rm.demo") / "data"
_KCL_TARGETS_G_KG = ("32.22", "32.33", "32.43", "32.52", "32.59")


def table(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in data/, as text."""
    text = (_DATA / f"{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def published_table(number: int) -> list[dict[str, str]]:
    """Table 4 or Table 5 of Bacon et al. (2007)."""
    return table(f"bacon-2007-table-{number}")


def published_k15(row: Mapping[str, str]) -> float:
    """The unrounded K₁₅ of one row of Table 4, from its two ratios."""
    return float(row["r21"]) / float(row["z_n15"])


def published_calibrations() -> list[dict[str, Any]]:
    """Table 4 as the `calibrations` of a `calibration-effects` document."""
    return [
        {"batch": row["batch"], "operator": row["operator"], "kcl_lot": row["kcl_lot"], "k15": published_k15(row)}
        for row in published_table(4)
    ]


def document(name: str) -> dict[str, Any]:
    """A JSON document in data/."""
    return dict(json_text.loads((_DATA / f"{name}.json").read_bytes()))


def constructed_document(operator: str) -> dict[str, Any]:
    """The constructed calibration of P145 by operator "a" or "b"."""
    return document(f"constructed-p145-{operator}")


def _as_typed(row: dict[str, Any]) -> dict[str, Any]:
    """A solution or a bottle, with the trailing zeros that the balances and the salinometer show."""
    typed = dict(row)
    typed["readings_2rt"] = [f"{reading:.5f}" for reading in row["readings_2rt"]]
    for key, value in row.items():
        if key in ("scoop_full_g", "scoop_empty_g"):
            typed[key] = f"{value:.5f}"
        elif key.endswith("_g"):
            typed[key] = f"{value:.4f}"
    return typed


def constructed_sheet(operator: str) -> dict[str, Any]:
    """The readings of `constructed_document`, as they would be typed on a bench sheet."""
    calibration = constructed_document(operator)
    solutions = [_as_typed(solution) for solution in calibration["solutions"]]
    for solution, target_g_kg in zip(solutions, _KCL_TARGETS_G_KG, strict=True):
        solution["target_g_kg"] = target_g_kg
    bottles = [_as_typed(bottle) for bottle in calibration["bottles"]]
    bath_c = f"{calibration['bath_temperature_c']:.3f}"
    conditions = {
        "bath_start_c": bath_c,
        "bath_end_c": bath_c,
        "standby_start": "6100",
        "standby_end": "6101",
        "zero_start": "0.00001",
        "zero_end": "0.00001",
    }
    return {"conditions": conditions, "solutions": solutions, "bottles": bottles}


def harned_sheet(
    step: str, solutions: Sequence[str] = (), temperatures_c: Sequence[str] = HARNED_TEMPERATURES_C
) -> dict[str, Any]:
    """One step of the constructed Harned documents, as it would be typed. An acid series names its `solutions`."""
    baths = []
    cells = []
    for nominal_c in temperatures_c:
        harned = document(f"constructed-harned-{nominal_c}")
        bath = {
            "nominal_c": nominal_c,
            "temperature_c": f"{nominal_c}.000",
            "pressure_pa": harned[step][0]["pressure_pa"]["value"],
            "depth_m": harned["depth_m"],
            "density_kg_m3": harned["density_kg_m3"],
        }
        if step == "electrodes":
            bath["check_molality_mol_kg"] = "0.01"
            bath["activity_coefficient"] = "0.904"
        baths.append(bath)
        for place, cell in enumerate(harned[step]):
            row = {"nominal_c": nominal_c, "electrode": f"Ag{place + 1}"}
            if step == "buffer":
                row["number"] = cell["bottle"]
            elif solutions:
                row["solution"] = solutions[place]
            row["emf_v"] = f"{cell['emf_v']['value']:.7f}"
            cells.append(row)
    return {"baths": baths, "cells": cells}


def constructed_series(settled_v: float, seed: int, count: int = 120) -> list[str]:
    """Potentials every two minutes: 4 mV short at first, settling with a time constant of 16 minutes, with noise."""
    noise = random.Random(seed)
    potentials = []
    for place in range(count):
        shortfall_v = 4e-3 * math.exp(-place / 8)
        potentials.append(f"{settled_v - shortfall_v + noise.gauss(0, 4e-6):.7f}")
    return potentials


def constructed_osil(samples: Mapping[str, Sequence[str]], began: datetime) -> bytes:
    """A salinometer logger's file of these readings of 2·Rt, which are given by the label of each sample.

    Each sample has a line with its label and its mean Rt, and then a numbered line for each reading.
    """
    lines = ["SampleID\tBottleLabel\tReadingNumber\tDateTime\tBathTemperature\tUncorrectedRatio\tComments"]

    def add_line(sample_id: str, label: str, number: str, ratio: Decimal) -> None:
        read_at = began + timedelta(seconds=40 * len(lines))
        lines.append(f"{sample_id}\t{label}\t{number}\t{read_at:%Y-%m-%d %H:%M:%S}\t24C\t{ratio:.6f}\t")

    for place, (label, readings) in enumerate(samples.items(), 1):
        sample_id = f"constructed#{place}"
        ratios = [Decimal(text) / 2 for text in readings]
        add_line(sample_id, label, "", sum(ratios, Decimal(0)) / len(ratios))
        for number, ratio in enumerate(ratios, 1):
            add_line(sample_id, "", str(number), ratio)
    return "".join(f"{line}\r\n" for line in lines).encode()


def salinometer_samples(sheet: Mapping[str, Any], code: str) -> dict[str, Sequence[str]]:
    """A calibration sheet's readings of 2·Rt, by the labels that they would have in the salinometer's file."""
    samples = {}
    for solution in sheet["solutions"]:
        samples[solution["name"]] = solution["readings_2rt"]
    for bottle in sheet["bottles"]:
        samples[f"{code} {bottle['number']}"] = bottle["readings_2rt"]
    return samples
