"""The route of an electrode set's page, which shows the results of its checks."""

from django.urls import path

from procedures.harned import views

urlpatterns = [path("electrode-sets/<int:pk>/", views.electrode_set, name="electrode-set")]
