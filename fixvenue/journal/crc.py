"""CRC-32, by the processor's own instructions where zlib-ng is installed. Both give the same number."""

try:
    from zlib_ng.zlib_ng import crc32
except ImportError:
    from zlib import crc32  # type: ignore[assignment, unused-ignore]

__all__ = ["crc32"]
