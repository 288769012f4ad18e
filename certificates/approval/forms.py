"""The forms in which a certificate is drafted and issued."""

from collections.abc import Sequence
from typing import Any

from django import forms

from certificates.approval.drafts import DRAFT_FIELDS
from certificates.approval.flags import Flag
from certificates.models import Certificate
from laboratory.models import Laboratory
from laboratory.toolkit.pages.forms import Form, RecordForm, code_field, password_field, reason_field


class DraftForm(RecordForm):
    class Meta:
        model = Certificate
        fields = DRAFT_FIELDS

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.replaces:
            self.fields["revision_reason"].required = True
        else:
            del self.fields["revision_reason"]


class IssueForm(Form):
    """A reason for each flag, and what proves that the approver is who they say."""

    def __init__(self, data: Any, certificate: Certificate, flags: Sequence[Flag]) -> None:
        super().__init__(data)
        self.flag_keys = [flag.key for flag in flags]
        for flag in flags:
            self.fields[flag.key] = reason_field(flag.message)
            self.fields[flag.key].help_text = "Why do you accept this? Your reason is kept with the certificate."
        self.fields["password"] = password_field("Your password", "current-password")
        if Laboratory.current().approvers_need_authenticator:
            self.fields["code"] = code_field("Your authenticator's code")
        self.fields["lock_version"] = forms.IntegerField(widget=forms.HiddenInput, initial=certificate.lock_version)

    def flag_reasons(self) -> dict[str, str]:
        """The reasons of a valid form, by each flag's key."""
        return {key: self.cleaned_data[key] for key in self.flag_keys}
