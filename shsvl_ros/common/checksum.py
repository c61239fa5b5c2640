"""The checksum by which robots compare names and settings."""

import zlib


def checksum(text: str) -> int:
    """Return the CRC-32 of `text`."""
    return zlib.crc32(text.encode(errors="replace"))
