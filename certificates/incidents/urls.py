"""The addresses of the pages for complaints, non-conforming work and quarantine."""

from django.urls import path

from certificates.incidents import views

urlpatterns = [
    path("batches/<int:pk>/complaints/", views.incidents, name="incidents"),
    path("batches/<int:pk>/complaints/add/", views.add, name="add-incident"),
    path("batches/<int:pk>/quarantine/", views.quarantine, name="quarantine"),
    path("batches/<int:pk>/release/", views.release, name="release"),
    path("complaints/<int:pk>/", views.incident, name="incident"),
    path("complaints/<int:pk>/edit/", views.edit, name="edit-incident"),
    path("complaints/<int:pk>/close/", views.close, name="close-incident"),
    path("complaints/<int:pk>/reopen/", views.reopen, name="reopen-incident"),
]
