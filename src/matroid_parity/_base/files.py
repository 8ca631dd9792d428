"""Text in and bytes out: standard input, gzip, encodings, and writes that are whole or absent."""

from __future__ import annotations

import codecs
import contextlib
import gzip
import io
import os
import re
import secrets
import stat
import sys
import warnings
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from .._errors import InvalidInput
from .limits import MAX_UNPACKED_BYTES

FilePath = str | os.PathLike[str]

_CHUNK_BYTES = 1 << 20
_BEST_GZIP_RATIO = 1032
_BYTE_ORDER_MARKS = (  # UTF-32 comes first, since its little-endian mark starts with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_OTHER_CONTAINERS = (
    (rb"PK\x03\x04", "a zip archive or a workbook that cannot be read; unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "an old or encrypted workbook; save the sheet as CSV or .xlsx"),
    (rb"BZh[1-9]1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd", "compressed, but not by gzip; unpack it"),
    (rb"(?s).{257}ustar[\x00 ]", "a tar archive; unpack it"),
)
_SHEET = re.compile(r"(.*\.xls[xm])#(.+)", re.IGNORECASE)
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


def display_name(path: FilePath) -> str:
    """The name of a file in messages."""
    if not isinstance(path, str | os.PathLike):
        raise InvalidInput(f"expected the path of a file, not {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


def without_sheet(path: FilePath) -> tuple[FilePath, str | None]:
    """The file and the sheet in a name such as book.xlsx#Costs."""
    match = _SHEET.fullmatch(display_name(path))
    return (match[1], match[2]) if match and not os.path.exists(path) else (path, None)


def read_text(path: FilePath, encoding: str | None = None) -> str:
    name = display_name(path)
    return decoded_text(read_bytes(path, name), name, encoding)


def read_bytes(path: FilePath, name: str) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is gzipped."""
    data = _stored_bytes(path, name)
    return _unpack(data, name) if data.startswith(b"\x1f\x8b") else data


def decoded_text(data: bytes, name: str, encoding: str | None) -> str:
    """The text, with "\\n" line ends.

    A byte-order mark decides the encoding, then `encoding`, then an XML declaration. Failing those,
    text that is neither UTF-8 nor UTF-16 is read as Windows-1252, with a warning.
    """
    for signature, description in _OTHER_CONTAINERS:
        if re.match(signature, data):
            raise InvalidInput(f"{name}: this file is {description}")
    text = _decode(data, name, encoding).removesuffix("\x1a")  # the end-of-file mark of DOS
    text = re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text
    text = text.replace("\ufeff", "")  # joined files have byte-order marks in the middle, too
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InvalidInput(f"{name}, line {line}: a zero byte; this is not a text file, or it is damaged")
    return text


def _stored_bytes(path: FilePath, name: str) -> bytes:
    try:
        if path == "-":
            return b"".join(_chunks(sys.stdin.buffer, name))
        with open(path, "rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size, name)
            return b"".join(_chunks(stream, name))
    except InvalidInput:
        raise
    except (OSError, ValueError) as error:
        raise InvalidInput(f"{name}: cannot be read: {_reason(error)}") from error


def _reason(error: OSError | ValueError) -> object:
    """A ValueError comes of a name with a zero byte, or of a closed stream."""
    return getattr(error, "strerror", None) or error


def check_size(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InvalidInput(f"{name}: larger than the limit of {MAX_UNPACKED_BYTES >> 20} MiB, unpacked")


def _chunks(stream: io.BufferedIOBase | BinaryIO, name: str) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        check_size(size, name)
        yield chunk


def _unpack(data: bytes, name: str) -> bytes:
    declared = int.from_bytes(data[-4:], "little")  # in a truncated file, this is noise
    if MAX_UNPACKED_BYTES < declared <= _BEST_GZIP_RATIO * len(data):
        limit = f"{MAX_UNPACKED_BYTES >> 20} MiB"
        raise InvalidInput(
            f"{name}: the gzip data is truncated, or larger than the limit of {limit}, unpacked"
        )
    try:
        # The first pass keeps nothing, so a file past the limit is refused without the memory for it.
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), name):
            pass
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidInput(f"{name}: the gzip data is truncated or damaged ({error})") from error


def _marked_encoding(data: bytes, requested: str | None) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    if requested:
        return requested
    # Every format is mostly ASCII, so in UTF-16 most of every other byte is zero.
    head = data[:1024]
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 2 * high_bytes.count(0) > len(high_bytes) and head.count(0) <= len(high_bytes) + 1:
            return encoding
    declared = _XML_ENCODING.match(data)
    # A declaration that is legible as ASCII is wrong if it says UTF-16, as .NET programs often do.
    return declared[1].decode() if declared and b"utf-16" not in declared[1].lower() else None


def _decode(data: bytes, name: str, requested: str | None) -> str:
    encoding = _marked_encoding(data, requested)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InvalidInput(f"{name}, line {line}: not valid {encoding} ({error.reason})") from None
    except (LookupError, UnicodeError):
        raise InvalidInput(f"{name}: unknown text encoding {encoding!r}") from None
    if b"\0" not in data:
        warnings.warn(
            f"{name}, line {line}: not UTF-8, so read as Windows-1252; "
            "if names look wrong, give the encoding or save the file as UTF-8",
            stacklevel=2,
        )
    # Windows maps its five unassigned bytes as Latin-1 does, which keeps distinct names distinct.
    table = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mixed))
    if len(mixed) - len(mixed.encode("ascii", "ignore")) < 2 * strays:
        return data.decode("latin-1").translate(table)
    # Mostly UTF-8, as after an edit in an older program: only the stray bytes are Windows-1252.
    return mixed.translate({0xDC00 + byte: table.get(byte, chr(byte)) for byte in range(0x80, 0x100)})


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write a whole file or leave it as it was. Text is UTF-8, and a name ending in .gz is gzipped.

    "-" is standard output. A device or a pipe cannot be replaced, so it is written directly.
    """
    name = "standard output" if path == "-" else display_name(path)
    content = data.encode() if isinstance(data, str) else data
    if name.lower().endswith(".gz"):
        content = _packed(content)
    try:
        if path == "-":
            sys.stdout.flush()
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
        elif os.path.exists(name) and not os.path.isfile(name):
            with open(name, "wb") as stream:
                stream.write(content)
        else:
            _replace(os.path.realpath(name), content)
    except (OSError, ValueError) as error:
        raise InvalidInput(f"{name}: cannot be written: {_reason(error)}") from error


def _packed(content: bytes) -> bytes:
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as stream:
        for start in range(0, len(content), _CHUNK_BYTES):  # Ctrl-C is seen between chunks
            stream.write(content[start : start + _CHUNK_BYTES])
    return packed.getvalue()


def _replace(target: str, content: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as stream:
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
