from certificates.models.certificates import Certificate, CertificateFile, Withdrawal
from certificates.models.copies import PrintedCopy
from certificates.models.incidents import Incident
from certificates.models.keys import SigningKey
from certificates.models.matters import Decision, Matter
from certificates.models.printouts import Printout
from certificates.models.returns import BottleReturn
from certificates.models.shipping import Customer, Notification, Shipment, ShipmentLine
from certificates.models.wording import Wording

__all__ = [
    "BottleReturn",
    "Certificate",
    "CertificateFile",
    "Customer",
    "Decision",
    "Incident",
    "Matter",
    "Notification",
    "PrintedCopy",
    "Printout",
    "Shipment",
    "ShipmentLine",
    "SigningKey",
    "Withdrawal",
    "Wording",
]
