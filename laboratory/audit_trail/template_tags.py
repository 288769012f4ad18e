"""The filter with which a template lists what an audit event changed."""

from django import template

from laboratory.audit_trail.history import changes

register = template.Library()
register.filter("changes", changes)
