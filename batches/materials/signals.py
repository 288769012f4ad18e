"""The signals by which the apps above follow definitions, and answer this app's question about them."""

from django.dispatch import Signal

# Sent with `actor` and `material`, a key, inside the write that has changed the material or one of its quantities.
definition_changed = Signal()

# Asks, with `quantity`, a `DefinedQuantity`, which certificate is based on it. A receiver answers with one, or None.
certificate_wanted = Signal()
