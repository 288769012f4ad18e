from laboratory.records.register import Register
from measurements.models import ElectrodeEvent, ElectrodeSet

electrode_sets = Register(ElectrodeSet, ("name", "electrodes", "made_date", "in_service", "notes"))
electrode_events = Register(ElectrodeEvent, ("done_date", "kind", "notes"), "electrode_set")
