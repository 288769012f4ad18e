import pytest
from django.core.exceptions import ValidationError

from laboratory.records import files
from seawater_rm.demo.laboratory import days_ago
from tests.support.lab import pdf_text
from uncertainty.densities.services import densities


def test_a_density_is_printed_beside_teos_10(calibrated):
    lab = calibrated
    values = {
        "batch": lab.batch,
        "measured_date": days_ago(1),
        "temperature_c": "20",
        "value": "1024.763",
        "u": "0.001",
    }
    with pytest.raises(ValidationError, match="outside 990"):
        densities.create(actor=lab.operator_a, values=values | {"value": "1.024763"})
    density = densities.create(actor=lab.operator_a, values=values)
    certificate = lab.issue(lab.submit())
    # 1024.7660 at salinity 35, less 0.0076 of salinity at 0.762 kg/m³ each.
    assert "1024.7630 0.0020 1024.7602 +0.0028" in pdf_text(files.read(certificate.file.sha256))
    densities.void(actor=lab.operator_a, record=density, reason="A bubble")
    assert certificate.is_under_review
