"""Open a picture file with Pillow, and say plainly why one cannot be read."""

import io
import re
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, UnidentifiedImageError, features

from lcmkit._errors import InputError

_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "TIFF", "ICO", "PPM", "XBM")
_DECODING_ERRORS = (
    *(OSError, ValueError, SyntaxError, EOFError, IndexError, TypeError, struct.error),
    RuntimeError,  # from the AVIF decoder
)
_WARNINGS_LOCK = threading.Lock()

_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WebP": rb"RIFF....WEBP",
    "AVIF": rb"....ftyp(?:....){0,8}?avi[fs]",
    "HEIC": rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)",
    "SVG": rb"(?:\xef\xbb\xbf)?\s*(?=<)(?!<!(?i:doctype html)|<html).*?<svg\b",
    "JPEG XL": rb"\xff\x0a|....JXL ",
    "JPEG 2000": rb"....jP  |\xff\x4f\xff\x51",
    "PDF": rb"%PDF-",
    "Photoshop": rb"8BPS",
}
_REMEDIES = {
    "AVIF": "Install a Pillow that reads it (pip install --upgrade pillow), or save it as a JPEG.",
    "HEIC": "Save it as a JPEG, for example with: heif-convert photo.heic photo.jpg",
    "SVG": "Save it as a PNG, for example with: rsvg-convert -w 320 logo.svg -o logo.png",
}
_SAVE_AGAIN = "Save it as a PNG or a JPEG."


def format_of(data: bytes) -> str | None:
    """By its first bytes, for the formats that get special handling or advice."""
    start = data[:4096]
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start, re.S)), None)


def open_file(data: bytes, name: str) -> Image.Image:
    """Reads only the header."""
    kind, formats = format_of(data), [*_FORMATS]
    # Pillow warns of sizes, which are judged here by the memory that they take.
    with _WARNINGS_LOCK, warnings.catch_warnings(action="ignore"):
        if kind == "AVIF" and features.check("avif"):
            formats.append("AVIF")
        try:
            return Image.open(io.BytesIO(data), formats=formats)
        except Image.DecompressionBombError:
            if kind != "JPEG":
                raise
            from PIL.JpegImagePlugin import JpegImageFile

            return JpegImageFile(io.BytesIO(data))  # It will be decoded at an eighth of its size.
        except UnidentifiedImageError as error:
            raise InputError(f"{name} {_why_unread(kind, formats)}") from error


def _why_unread(kind: str | None, formats: list[str]) -> str:
    if kind is None:
        return "is not a picture, or is cut short. Give a PNG, JPEG, BMP, GIF, WebP or AVIF file."
    if kind.upper() in formats:
        return f"is cut short, or is a kind of {kind} that lcmkit does not read. {_SAVE_AGAIN}"
    return f"is in {kind} format, which is not read. {_REMEDIES.get(kind, _SAVE_AGAIN)}"


@contextmanager
def plain_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise InputError(f"{name} has too many pixels to decode. Scale it down.") from error
    except MemoryError as error:
        raise InputError(f"{name} takes more memory than is free. Scale it down.") from error
    except _DECODING_ERRORS as error:
        if str(error).startswith("Unsupported BMP"):
            raise InputError(
                f"{name} is a kind of BMP that lcmkit does not read ({error}). {_SAVE_AGAIN}"
            ) from error
        raise InputError(f"{name} is damaged or cut short ({error}). Save it again.") from error
