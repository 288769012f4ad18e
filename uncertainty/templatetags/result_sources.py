"""The sources of a result's entries, for its pages."""

from django import template

from uncertainty.models import Evaluation

register = template.Library()
register.simple_tag(Evaluation.entries_with_sources, name="entries_with_sources")
