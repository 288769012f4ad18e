from django.urls import path, re_path

from certificates.approval import views as certificates
from certificates.incidents import views as incidents
from certificates.matters import views as matters
from certificates.notices import views as holders
from certificates.notices.services import notifications
from certificates.printouts import views as printouts
from certificates.public import views as verify
from certificates.returns import views as returns
from certificates.shipping import services as shipping_services
from certificates.shipping import views as shipping
from certificates.signing import views as keys
from certificates.stock import views as stock
from certificates.trace import views as trace
from certificates.wording import views as wording
from laboratory.toolkit.pages.registers import register_routes

urlpatterns = [
    path("batches/<int:pk>/certificates/add/", certificates.prepare, name="prepare-certificate"),
    path("certificates/", certificates.certificates, name="certificates"),
    path("certificates/<int:pk>/", certificates.certificate, name="certificate"),
    path("certificates/<int:pk>/trace/", trace.trace, name="trace"),
    path("certificates/<int:pk>/matters/", matters.matters, name="matters"),
    path("certificates/<int:pk>/matters/decide/", matters.let_values_stand, name="let-values-stand"),
    path("certificates/<int:pk>/edit/", certificates.edit, name="edit-certificate"),
    path("certificates/<int:pk>/submit/", certificates.submit, name="submit-certificate"),
    path("certificates/<int:pk>/send-back/", certificates.send_back, name="send-back"),
    path("certificates/<int:pk>/discard/", certificates.discard, name="discard-certificate"),
    path("certificates/<int:pk>/withdraw/", certificates.withdraw, name="withdraw-certificate"),
    path("certificates/<int:pk>/retry-pdf/", certificates.retry_pdf, name="retry-pdf"),
    path("certificates/<int:pk>/pdf/", certificates.pdf, name="certificate-pdf"),
    path("certificates/<int:pk>/preview/", certificates.preview, name="preview-certificate"),
    path("wording/<material:material>/", wording.wording, name="wording"),
    path("wording/<material:material>/edit/", wording.edit, name="edit-wording"),
    path("certificates/<int:pk>/customers/", holders.holders, name="holders"),
    path("certificates/<int:pk>/customers/<int:customer>/notice/", holders.notice, name="notice"),
    path("certificates/<int:pk>/customers/<int:customer>/told/", holders.add_notification, name="add-notification"),
    *register_routes(notifications, "notification", add_at=None, at="notifications"),
    path("laboratory/signing-keys/", keys.keys, name="signing-keys"),
    path("laboratory/signing-keys/add/", keys.replace, name="add-signing-key"),
    path("batches/<int:pk>/printouts/", printouts.printouts, name="printouts"),
    path("batches/<int:pk>/printouts/labels/", printouts.add_labels, name="add-labels"),
    path("batches/<int:pk>/printouts/add/<slug:kind>/", printouts.add_file, name="add-printout"),
    path("printouts/<int:pk>/file/", printouts.file, name="printout-file"),
    path("stock/", stock.all_stock, name="stock"),
    path("batches/<int:pk>/stock/", stock.batch_stock, name="batch-stock"),
    path("batches/<int:pk>/stock/move/", stock.move, name="move-bottles"),
    path("batches/<int:pk>/stock/take-back/", returns.add, name="add-return"),
    path("returns/<int:pk>/void/", returns.void, name="void-return"),
    path("batches/<int:pk>/bottles/<int:number>/", stock.bottle, name="bottle"),
    path("customers/", shipping.customers, name="customers"),
    path("customers/<int:pk>/", shipping.customer, name="customer"),
    *register_routes(shipping_services.customers, "customer", add_at="customers/add/", at="customers"),
    path("shipments/", shipping.shipments, name="shipments"),
    path("shipments/add/", shipping.add_shipment, name="add-shipment"),
    path("shipments/<int:pk>/", shipping.shipment, name="shipment"),
    path("shipments/<int:pk>/void/", shipping.void, name="void-shipment"),
    path("shipments/<int:pk>/packing-list/", shipping.packing_list, name="packing-list"),
    path("batches/<int:pk>/complaints/", incidents.incidents, name="incidents"),
    path("batches/<int:pk>/complaints/add/", incidents.add, name="add-incident"),
    path("batches/<int:pk>/quarantine/", incidents.quarantine, name="quarantine"),
    path("batches/<int:pk>/release/", incidents.release, name="release"),
    path("complaints/<int:pk>/", incidents.incident, name="incident"),
    path("complaints/<int:pk>/edit/", incidents.edit, name="edit-incident"),
    path("complaints/<int:pk>/close/", incidents.close, name="close-incident"),
    path("complaints/<int:pk>/reopen/", incidents.reopen, name="reopen-incident"),
    path("verify/", verify.find, name="find-certificate"),
    path("verify/certified-values.schema.json", verify.values_schema, name="values-schema"),
    path("verify/<slug:code>/key.pem", verify.verified_key, name="verified-key"),
    re_path(r"^verify/(?P<code>\w+)/?$", verify.verify, name="verify"),
    path("verify/<slug:code>/pdf", verify.verified_pdf, name="verified-pdf"),
]
