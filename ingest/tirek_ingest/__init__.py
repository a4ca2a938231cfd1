"""Bytes to records: decoders, file readers, assembly and MQTT clients.

The names in `__all__` are public. The modules below this package are not.
"""

from tirek_ingest.files import read_record

__all__ = ["read_record"]
