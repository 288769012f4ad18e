from django.urls import path

from laboratory.audit_trail import views as audit
from laboratory.background import views as jobs
from laboratory.people import authenticator_views as authenticators
from laboratory.people import session_views as sessions
from laboratory.people import views as people
from laboratory.people.forms import AuthorisationForm
from laboratory.people.services import authorisations
from laboratory.profile import views as laboratory
from laboratory.toolkit.pages.registers import register_routes

urlpatterns = [
    path("sign-in/", sessions.sign_in, name="sign-in"),
    path("sign-out/", sessions.sign_out, name="sign-out"),
    path("setup/<str:code>/", sessions.setup, name="setup"),
    path("laboratory/", laboratory.laboratory, name="laboratory"),
    path("laboratory/edit/", laboratory.edit_laboratory, name="edit-laboratory"),
    path("laboratory/logo/", laboratory.logo, name="logo"),
    path("laboratory/logo/edit/", laboratory.edit_logo, name="edit-logo"),
    path("people/", people.person_list, name="people"),
    path("people/add/", people.add_person, name="add-person"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/edit/", people.edit_person, name="edit-person"),
    path("people/<int:pk>/deactivate/", people.set_active, {"active": False}, name="deactivate"),
    path("people/<int:pk>/reactivate/", people.set_active, {"active": True}, name="reactivate"),
    path("people/<int:pk>/password/", people.password, name="password"),
    path("authenticator/", authenticators.enrol, name="authenticator"),
    path("people/<int:pk>/authenticator/remove/", authenticators.remove, name="remove-authenticator"),
    path("people/<int:pk>/tokens/add/", people.add_token, name="add-token"),
    path("tokens/<int:pk>/revoke/", people.revoke_token, name="revoke-token"),
    *register_routes(
        authorisations,
        "authorisation",
        add_at="people/<int:pk>/authorisations/add/",
        at="authorisations",
        form=AuthorisationForm,
    ),
    path("audit-trail/", audit.audit_trail, name="audit-trail"),
    path("audit-trail/check/", audit.check_chain, name="check-chain"),
    path("history/<str:record_type>/<int:pk>/", audit.history, name="history"),
    path("jobs/<slug:kind>/<int:pk>/", jobs.progress, name="job-progress"),
]
