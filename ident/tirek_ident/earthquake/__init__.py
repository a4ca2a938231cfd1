"""What a building went through in one event."""

from tirek_ident.earthquake.assessment import assess_event

__all__ = ["assess_event"]
