"""Entering and correcting electrode sets and their logs."""

from laboratory.records.register import Register
from measurements.electrodes.models import ElectrodeEvent, ElectrodeSet

electrode_sets = Register(ElectrodeSet, ("name", "electrodes", "made_date", "in_service", "notes"))
electrode_events = Register(ElectrodeEvent, ("done_date", "kind", "notes"), "electrode_set")
