"""Bytes to text, for every request body and file."""

import codecs
import re

from phrasebreak.errors import EncodingError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARABLE = re.compile(
    r"utf-(8|16|32).*|ascii|iso8859-\d+|cp\d+|koi8-.|mac-.+|shift_jis|euc_..|gb.+|big5"
)
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Western text has accents here and there; other scripts' code pages fill whole words with high
# bytes.
_FOREIGN_RUN = re.compile(rb"[\xa1-\xff]{5}")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
NEWLINE = re.compile(r"\r\n?|\n")


def decode(data: bytes, name: str, declared: str | None = None) -> str:
    """Read UTF-8, UTF-16 or Windows-1252, or a `declared` charset.

    Errors speak of the data as `name`.
    """
    encoding = _marked(data) or (_known(declared, name) if declared else _guess(data))
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = data.count(b"\n", 0, at) + 1
        tried = encoding if declared else "UTF-8, UTF-16 or Windows-1252"
        raise EncodingError(
            f"{name}: cannot decode byte {at} (line {line}) as {tried}. Save it as UTF-8."
        ) from None


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, stripped, each with its number."""
    return [
        (number, line.strip()) for number, line in enumerate(NEWLINE.split(text), 1) if line.strip()
    ]


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _known(charset: str, name: str) -> str:
    try:
        encoding = codecs.lookup(charset).name
    except (LookupError, ValueError):
        encoding = ""
    if not _DECLARABLE.fullmatch(encoding):
        raise EncodingError(f"{name}: the charset {charset!r} is not supported. Send UTF-8.")
    # As in browsers: text labelled Latin-1 is nearly always Windows-1252.
    return "cp1252" if encoding == "iso8859-1" else encoding


def _guess(data: bytes) -> str:
    if b"\0" in data and len(data) % 2 == 0:
        even, odd = data[::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 and min(even, odd) < len(data) / 20:
            return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Windows-1252 decodes almost anything, so damaged UTF-8 and other code pages must be told
        # from it.
        if not any(pattern.search(data) for pattern in (_CONTROL_BYTE, _FOREIGN_RUN, _UTF8_LETTER)):
            return "cp1252"
    return "utf-8"
