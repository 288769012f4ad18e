"""The form that issues a comparison's report."""

from django import forms

from laboratory.toolkit.pages.forms import Form


class IssueReportForm(Form):
    """It carries the id of the evaluation that the person has seen, so that no other one is issued."""

    evaluation = forms.IntegerField(widget=forms.HiddenInput)
