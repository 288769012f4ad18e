from certificates.approval import stored_pdf
from certificates.matters import watching
from certificates.matters.services import examine_in_background
from certificates.models import Certificate, Printout
from certificates.printouts import services as printouts
from laboratory.background.jobs import HANDLERS, Handler


def render_certificate(certificate_id: int) -> None:
    stored_pdf.store_pdf(Certificate.objects.get(pk=certificate_id))


def make_printout(printout_id: int) -> None:
    printouts.make_printout(Printout.objects.get(pk=printout_id))


HANDLERS[watching.EXAMINE_ONE] = Handler(examine_in_background)
HANDLERS[watching.EXAMINE_ALL] = Handler(lambda _: watching.examine_all(with_methods=False))
HANDLERS[watching.EXAMINE_METHODS] = Handler(lambda _: watching.examine_all(with_methods=True))
HANDLERS[stored_pdf.JOB] = Handler(render_certificate)
HANDLERS[printouts.JOB] = Handler(make_printout)
