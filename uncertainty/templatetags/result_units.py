"""The units of a result's figures, for its pages."""

from django import template

from uncertainty.evaluations.key_figures import slope_unit

register = template.Library()
register.filter("slope_unit", slope_unit)
