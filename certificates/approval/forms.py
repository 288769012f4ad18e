from collections.abc import Sequence
from typing import Any

from django import forms

from certificates.approval.drafts import DRAFT_FIELDS
from certificates.approval.flags import Flag
from certificates.models import Certificate, Wording
from certificates.wording.services import WORDING_FIELDS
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
    def __init__(self, data: Any, certificate: Certificate, flags: Sequence[Flag]) -> None:
        super().__init__(data)
        for flag in flags:
            self.fields[flag.key] = reason_field(flag.message)
            self.fields[flag.key].help_text = "Why do you accept this? Your reason is kept with the certificate."
        self.fields["password"] = password_field("Your password", "current-password")
        if Laboratory.current().approvers_need_authenticator:
            self.fields["code"] = code_field("Your authenticator's code")
        self.fields["lock_version"] = forms.IntegerField(widget=forms.HiddenInput, initial=certificate.lock_version)


class WordingForm(RecordForm):
    class Meta:
        model = Wording
        fields = WORDING_FIELDS
        widgets = {"method": forms.Textarea({"rows": 7})}
