"""The form which records that a customer was told."""

from certificates.models import Notification
from certificates.notices.services import notifications
from laboratory.toolkit.pages.forms import RecordForm


class NotificationForm(RecordForm):
    class Meta:
        model = Notification
        fields = notifications.fields
