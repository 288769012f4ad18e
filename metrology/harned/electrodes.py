"""Step 1 of a Harned cell measurement: the standard potential E° of each Ag/AgCl electrode, in dilute HCl."""

from dataclasses import dataclass, replace
from statistics import fmean, stdev

from metrology.harned.cell import Bath, cell_result, standard_potential_v
from metrology.harned.checks import WIDEST_ELECTRODE_SD_V
from metrology.harned.document import ACTIVITY_COEFFICIENT_AT_25, CHECK_MOLALITY_MOL_KG, HarnedDocument
from metrology.harned.result import ElectrodeResult
from metrology.results import fields_of


@dataclass(frozen=True, kw_only=True)
class ElectrodeCheck:
    """The electrodes of a set, with the mean and the standard deviation of those that count."""

    electrodes: list[ElectrodeResult]
    e0_v: float
    sd_v: float
    dof: int
    activity_coefficient: float

    def named(self, name: str | None) -> ElectrodeResult | None:
        """The electrode of that name; None if there is none."""
        for electrode in self.electrodes:
            if electrode.name == name:
                return electrode
        return None

    def e0_of_v(self, name: str | None) -> float:
        """An electrode's own E° in volts; the mean of the set if that is not known."""
        electrode = self.named(name)
        if electrode is None or electrode.e0_v is None:
            return self.e0_v
        return electrode.e0_v

    def offset_v(self, name: str | None) -> float:
        """An electrode's E° minus the mean of the set, in volts; 0 if that is not known."""
        return self.e0_of_v(name) - self.e0_v


def check_electrodes(document: HarnedDocument) -> ElectrodeCheck:
    """E° of each electrode and of the set, in volts, for a document that has no problems.

    If they scatter by more than 100 µV, those furthest out are marked as suspect.
    """
    bath = Bath.of(document, "electrodes")
    molality_mol_kg = CHECK_MOLALITY_MOL_KG
    if document.check_molality_mol_kg:
        molality_mol_kg = document.check_molality_mol_kg.value
    activity_coefficient = ACTIVITY_COEFFICIENT_AT_25
    if document.activity_coefficient:
        activity_coefficient = document.activity_coefficient.value

    electrodes = []
    used_e0s_v = []
    for cell in document.electrodes:
        measured = cell_result(cell, "electrodes", bath)
        e0_v = None
        if measured.emf_v is not None:
            e0_v = standard_potential_v(measured.emf_v, bath.slope_v, molality_mol_kg, activity_coefficient)
            if not cell.rejected:
                used_e0s_v.append(e0_v)
        electrodes.append(ElectrodeResult(**fields_of(measured), name=cell.name, e0_v=e0_v, deviation_v=None))

    mean_v = fmean(used_e0s_v)
    sd_v = stdev(used_e0s_v)
    # Of two electrodes, neither is a whole standard deviation out. The furthest is marked in any case.
    furthest_v = max(abs(e0_v - mean_v) for e0_v in used_e0s_v)
    suspect_from_v = min(sd_v, 0.999 * furthest_v)
    for index, electrode in enumerate(electrodes):
        if electrode.e0_v is not None:
            deviation_v = electrode.e0_v - mean_v
            suspect = sd_v > WIDEST_ELECTRODE_SD_V and not electrode.rejected and abs(deviation_v) >= suspect_from_v
            electrodes[index] = replace(electrode, deviation_v=deviation_v, suspect=suspect)
    return ElectrodeCheck(
        electrodes=electrodes,
        e0_v=mean_v,
        sd_v=sd_v,
        dof=len(used_e0s_v) - 1,
        activity_coefficient=activity_coefficient,
    )
