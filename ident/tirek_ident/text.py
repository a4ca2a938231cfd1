"""Text as people's editors save it."""

import codecs
import unicodedata

from tirek_ident.errors import TirekError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(content: bytes) -> str:
    """Decodes by the byte-order mark, or else as UTF-8, to composed accents and plain line feeds."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise TirekError(f"Line {line} is not UTF-8 text. Save the file as UTF-8.") from error
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
