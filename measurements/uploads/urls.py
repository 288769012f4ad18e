"""The addresses of the pages of uploads."""

from django.urls import path

from measurements.uploads import line_views, matching_views, views

urlpatterns = [
    path("uploads/", views.inbox, name="uploads"),
    path("uploads/add/", views.add, name="add-upload"),
    path("uploads/templates/<slug:kind>.csv", views.table_template, name="upload-template"),
    path("uploads/<int:pk>/", matching_views.upload_page, name="upload"),
    path("uploads/<int:pk>/lines/", line_views.lines, name="upload-lines"),
    path("uploads/<int:pk>/file/", views.original, name="upload-file"),
    path("uploads/<int:pk>/answer/", views.answer, name="edit-upload"),
    path("uploads/<int:pk>/start/", views.start_run, name="start-run-from-upload"),
    path("uploads/<int:pk>/dismiss/", views.dismiss, name="void-upload"),
    path("acceptances/<int:pk>/undo/", views.undo, name="void-acceptance"),
]
