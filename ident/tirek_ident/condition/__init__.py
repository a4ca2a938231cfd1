"""A building's condition against its own baseline, from the history of its identifications."""

from tirek_ident.condition.history import assess_history

__all__ = ["assess_history"]
