"""A building's condition against its own baseline."""

from tirek_ident.condition.history import assess_history, compare

__all__ = ["assess_history", "compare"]
