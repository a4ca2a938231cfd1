"""Bytes to records: decoders, file readers, assembly and MQTT clients.

The names in `__all__` are public. The modules below this package are not.
"""

from tirek_ingest.accelerogram import read_accelerogram
from tirek_ingest.files import read_record
from tirek_ingest.read_options import ReadOptions

__all__ = ["ReadOptions", "read_accelerogram", "read_record"]
