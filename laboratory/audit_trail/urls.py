"""The addresses of the audit trail, and of each record's history."""

from django.urls import path

from laboratory.audit_trail import views

urlpatterns = [
    path("audit-trail/", views.audit_trail, name="audit-trail"),
    path("audit-trail/check/", views.check_chain, name="check-chain"),
    path("history/<str:record_type>/<int:pk>/", views.history, name="history"),
]
