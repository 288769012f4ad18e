"""The instruments of a run: from a raw reading to a corrected, uncertain input of a model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, NamedTuple

from metrology.air import air_density_kg_m3
from metrology.documents import Flag, Measured, Problem, ResultData
from metrology.instruments import Instrument
from metrology.numeric import Real
from metrology.propagation import Deviates, Source, exact
from metrology.weighing import Air

_UNUSUAL_U = 30  # times the published figure, either way


class Use(NamedTuple):
    """What an instrument is used for, and the standard uncertainty that the method's source gives for it."""

    label: str
    default_u: float  # 0 if the source gives none
    unit: str
    largest_correction: float  # beyond it, a correction or a u was typed in the wrong unit


AIR_USES = {  # Bacon et al. 2007, section 3
    "air_thermometer": Use("Air temperature", 0.2, "°C", 5),
    "barometer": Use("Air pressure", 20.0, "Pa", 5000),
    "hygrometer": Use("Air humidity", 2.0, "%", 20),
}


class AirState(NamedTuple):
    temperature_c: Real
    density_kg_m3: Real


@dataclass(frozen=True)
class Bench:
    """A method's subclass says what its instruments are used for."""

    uses: ClassVar[Mapping[Any, Use]]

    instruments: Mapping[Any, Instrument]
    deviates: Deviates = exact

    def corrected(self, role: str, reading: Measured) -> float:
        instrument = self.instruments.get(role)
        return instrument.corrected(reading.value) if instrument else reading.value

    def u(self, role: str, reading: Measured) -> float:
        """The reading's own uncertainty, else its instrument's, else the published one."""
        if reading.u is not None:
            return reading.u
        instrument = self.instruments.get(role)
        return instrument.u if instrument and instrument.u else self.uses[role].default_u

    def read(self, role: str, reading: Measured, key: str = "") -> Real:
        """Readings with different keys have independent errors; those with none share one for the whole run."""
        return self.corrected(role, reading) + self.u(role, reading) * self.deviates(Source(self.uses[role].label, key))

    def air(self, air: Air) -> AirState:
        temperature_c = self.read("air_thermometer", air.temperature_c)
        pressure_pa = self.read("barometer", air.pressure_pa)
        humidity_percent = self.read("hygrometer", air.humidity_percent)
        return AirState(temperature_c, air_density_kg_m3(temperature_c, pressure_pa, humidity_percent))

    def figures(self) -> Iterator[ResultData]:
        """Each instrument's uncertainty, and whether it is the laboratory's own or the published default."""
        for role, use in self.uses.items():
            instrument = self.instruments.get(role)
            own_u = instrument.u if instrument else None
            if instrument or use.default_u:
                yield {
                    "name": use.label,
                    "u": own_u or use.default_u or None,
                    "unit": use.unit,
                    "is_default": own_u is None and use.default_u > 0,
                    "instrument": instrument.model_dump(mode="json") if instrument else None,
                }

    def problems(self) -> Iterator[Problem]:
        for role, instrument in self.instruments.items():
            for key in ("correction", "u"):
                if abs(getattr(instrument, key) or 0) > (largest := self.uses[role].largest_correction):
                    message = f"More than {largest:g} is not credible for this instrument."
                    yield Problem(("instruments", role, key), message)

    def lapse_flags(self, measured_date: date | None, *, prefix: str = "") -> Iterator[Flag]:
        for role, instrument in sorted(self.instruments.items()):
            if measured_date and (lapse := instrument.calibration_lapse(measured_date)):
                yield {"code": prefix + role, "message": lapse}

    def unit_warnings(self) -> Iterator[str]:
        for role, instrument in self.instruments.items():
            use = self.uses[role]
            if instrument.u and use.default_u and not 1 / _UNUSUAL_U <= instrument.u / use.default_u <= _UNUSUAL_U:
                yield (
                    f"{instrument.name} is given a standard uncertainty of {instrument.u:g} {use.unit}, where "
                    f"{use.default_u:g} {use.unit} is usual. Check the unit in its calibration."
                )
