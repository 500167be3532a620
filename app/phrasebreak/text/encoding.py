"""Bytes to text, for every request body and file."""

import codecs
import re
from collections.abc import Iterable, Iterator

from phrasebreak.errors import EncodingError

NEWLINE = re.compile(r"\r\n?|\n")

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
# A declaration that can be read as ASCII is not in UTF-16, whatever it says.
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml\s[^>]{0,80}?encoding\s*=\s*["'](?!(?i:utf-?(?:16|32)))([\w.:-]{1,40})["']"""
)
_NOT_WESTERN = re.compile(
    rb"""
      [\x00-\x08\x0e-\x19\x1c-\x1f]                  # control bytes
    | [\xc2-\xc5][\x80-\xbf] | \xe2\x80[\x80-\xbf]   # damaged UTF-8
    | [\xa1-\xff]{5} | [\xc0-\xff]{4}                # whole words of another script
    | [\x82\x83\x88\x98\xa4\xa6\xa8\xac\xaf\xb8][A-Za-z\x80-\xff]  # a rare sign inside a word
    | [a-z][\x87\x8a\x8c\x8e\x9f\xc0-\xd6\xd8-\xde]  # a capital inside a word, as from Mac Roman
    """,
    re.VERBOSE,
)
"""Windows-1252 decodes almost any bytes, so other encodings must be told from it."""
_DOUBLE_BYTE_WORD = re.compile(
    rb"(?<![A-Za-z\x80-\xff])(?:[\x81-\xfe][\x40-\xfe]){2,}+(?![A-Za-z\x80-\xff])"
)
_WESTERN_PUNCTUATION = b"\x85\x91\x92\x93\x94\x96\x97\xa0\xab\xbb"
_ASCII = bytes(range(128))
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_PLAIN = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f\x80-\xff]")
_ALPHABETS = (*range(1, 0x20), 0x30)
_CJK_TEXT = re.compile(
    r"(?s)(?=.*[、。，！？]|.*[가-힣] [가-힣])"
    r"[\s!-~\u2010-\u2026\u3000-\u30ff\u4e00-\u9fff가-힣\uff01-\uff5e]+"
)
_MOSTLY, _SAMPLE_BYTES = 0.5, 4096
_BYTES_TO_TELL = 4


def decode(data: bytes, name: str, declared: str | None = None) -> str:
    """Read UTF-8, UTF-16 or Windows-1252, or a charset that is `declared` here or in the XML.

    Raises `EncodingError`, which calls the data `name`.
    """
    if not declared and (declaration := _XML_ENCODING.match(data)):
        declared = declaration[1].decode()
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


def decode_pieces(pieces: Iterable[bytes], name: str) -> Iterator[str]:
    """As `decode`, for bytes that are still arriving. The first that are not ASCII decide."""
    held, decoder = b"", None
    try:
        for piece in pieces:
            held += piece
            if decoder is None and (encoding := _decided(held)):
                decoder = codecs.getincrementaldecoder(encoding)()
            if decoder or (len(held) > 1 and not _NOT_PLAIN.search(held)):
                yield decoder.decode(held) if decoder else held.decode()
                held = b""
        yield decoder.decode(held, final=True) if decoder else decode(held, name)
    except UnicodeError:
        raise EncodingError(f"{name}: is not all in one encoding. Send UTF-8.") from None


def _decided(start: bytes) -> str | None:
    """The encoding, once there are enough bytes past the first telling one."""
    telling = _NOT_PLAIN.search(start)
    if not telling or len(start) < telling.start() + _BYTES_TO_TELL:
        return None
    if marked := _marked(start):
        return marked
    if utf_16 := _unmarked_utf_16(start[: len(start) // 2 * 2]):
        return utf_16
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeError:
        return _guess(start)
    return "utf-8"


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, stripped, each with its number."""
    stripped = (line.strip() for line in NEWLINE.split(text))
    return [(number, line) for number, line in enumerate(stripped, 1) if line]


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
    if utf_16 := _unmarked_utf_16(data):
        return utf_16
    if _decodes(data, "utf-8") or _NOT_WESTERN.search(data) or _is_east_asian(data):
        return "utf-8"
    return "cp1252"


def _unmarked_utf_16(data: bytes) -> str | None:
    """Every other byte names a block of Unicode, and one script takes only a block or two."""
    if len(data) % 2 or (not _CONTROL.search(data) and _decodes(data, "utf-8")):
        return None
    sample = data[:_SAMPLE_BYTES]
    shares = {"utf-16-le": _in_one_script(sample[1::2]), "utf-16-be": _in_one_script(sample[::2])}
    encoding = max(shares, key=shares.__getitem__)
    if shares[encoding] > max(_MOSTLY, min(shares.values())) and _decodes(data, encoding):
        return encoding
    for encoding in shares:
        if _CJK_TEXT.fullmatch(sample.decode(encoding, "ignore")) and _decodes(data, encoding):
            return encoding
    return None


def _in_one_script(blocks: bytes) -> float:
    """The share that is ASCII or in the commonest block of an alphabet, or of Japanese kana."""
    commonest = max(map(blocks.count, _ALPHABETS))
    # A single such byte beside ASCII may as well be a stray one in UTF-8.
    return (blocks.count(0) + commonest * (commonest > 1)) / len(blocks)


def _is_east_asian(data: bytes) -> bool:
    """Whether it is valid in a double-byte encoding, and holds a whole word of such characters."""
    high_bytes = (word.translate(None, _ASCII) for word in _DOUBLE_BYTE_WORD.findall(data))
    has_word = any(len(high) > 2 and high.strip(_WESTERN_PUNCTUATION) for high in high_bytes)
    return has_word and any(_decodes(data, each) for each in ("cp932", "gbk", "big5", "cp949"))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
