"""From bytes to clean text: the one place where input is read and decoded."""

import re
import sys
import unicodedata
from pathlib import Path
from typing import BinaryIO

from strictum.core.errors import InputError, Place, Source

MAX_BYTES = 32 * 2**20
MAX_INCLUDE_DEPTH = 100

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def read_file(path: Path, named_at: Place | None = None) -> Source:
    try:
        with path.open("rb") as file:
            return read_stream(file, str(path), named_at)
    except IsADirectoryError:
        raise InputError(f"{path} is a directory, not a file", named_at) from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", named_at) from None
    except ValueError:
        raise InputError(f"{path!s} is not a valid file name", named_at) from None


def read_input() -> Source:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return read_stream(sys.stdin.buffer, "standard input")


def read_stream(stream: BinaryIO, name: str, named_at: Place | None = None) -> Source:
    data = stream.read(MAX_BYTES + 1)
    _check_size(name, len(data))
    try:
        text = data.decode(_encoding(data), "surrogateescape").removesuffix("\x1a")
    except UnicodeDecodeError as error:
        raise InputError(f"{name} starts as {error.encoding}, but is damaged", named_at) from None
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"{name} is a binary file, not text: line {line} has the character {control[0]!r}"
        raise InputError(cause, named_at)
    source = from_text(text, name)
    if not source.text.strip() and named_at is None:
        raise InputError(f"{name} is empty")
    return source


def from_text(text: str, name: str) -> Source:
    """Bytes that were not UTF-8 are read as Windows-1252, which includes Latin-1."""
    _check_size(name, len(text))
    text = _STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return Source(name, tidied(text), text)


def tidied(text: str) -> str:
    """With LF line ends, no invisible marks, and in Unicode's composed form."""
    text = _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n")
    return unicodedata.normalize("NFC", text.replace("\r", "\n"))


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES >> 20} MB")


def _encoding(data: bytes) -> str:
    """Only UTF-16 and UTF-32 text has zero bytes, so other text need not wait for the detector."""
    if b"\0" not in data:
        return "utf-8"
    from chardet import detect

    return detect(data)["encoding"] or "utf-8"
