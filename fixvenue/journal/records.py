"""The files of a data folder: a title line with the format version, then checksummed records."""

from __future__ import annotations

import json
import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final, final

from fixvenue.errors import DamageError, UserError
from fixvenue.journal import entries
from fixvenue.journal.crc import crc32

FORMAT_VERSION: Final = 2
HEADER_SIZE: Final = 12
MARK: Final = b"\xf1\xc5\x1e\x9a"

_HEADER: Final = struct.Struct("<4sII")  # mark, length, CRC-32 of the payload seeded with the length
_FIRST_READ: Final = 4096
_LARGEST_READ: Final = 1 << 20
_WORTH_TWO_WRITES: Final = 1 << 16  # a payload that takes longer to copy than its header does to write
_HEADING_SIZE: Final = 384  # padded, so that its size is known before its figures are


def title(kind: str) -> bytes:
    return f"fixvenue {kind} {FORMAT_VERSION}\n".encode()


def record(payload: bytes) -> bytes:
    return _header(payload) + payload


def _header(payload: bytes) -> bytes:
    header: bytes = _HEADER.pack(MARK, len(payload), crc32(payload, len(payload)))
    return header


def heading(kind: str, facts: dict[str, Any]) -> bytes:
    """How a file starts."""
    return title(kind) + record(json.dumps(facts).encode().ljust(_HEADING_SIZE))


def write_all(descriptor: int, data: bytes) -> None:
    written = os.write(descriptor, data)
    while written < len(data):
        written += os.write(descriptor, data[written:])


def write_record(descriptor: int, payload: bytes) -> None:
    if len(payload) < _WORTH_TWO_WRITES:
        write_all(descriptor, record(payload))
    else:
        write_all(descriptor, _header(payload))
        write_all(descriptor, payload)


def open_records(path: Path) -> RecordFile:
    return RecordFile(os.open(path, os.O_RDONLY), str(path))


@final
class RecordFile:
    """Reads by offset, so that any thread may read while the matching task appends. Its last user closes it."""

    def __init__(self, descriptor: int, name: str) -> None:
        self.descriptor = descriptor
        self.name = name

    def __del__(self) -> None:
        self.close()

    def close(self) -> None:
        descriptor, self.descriptor = self.descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)

    def size(self) -> int:
        return os.fstat(self.descriptor).st_size

    def read(self, offset: int, length: int) -> bytes:
        return os.pread(self.descriptor, length, offset)

    def read_heading(self, kind: str) -> tuple[dict[str, Any], int]:
        """The first record, which is JSON, and the offset after it."""
        line, newline, _ = self.read(0, 64).partition(b"\n")
        version = line.removeprefix(f"fixvenue {kind} ".encode())
        if not newline or version == line or not version.isdigit():
            raise DamageError(self.name, 0, f"at byte 0, it does not start as a fixvenue {kind} does")
        if not 1 <= int(version) <= FORMAT_VERSION:
            known = f"this release reads versions 1 to {FORMAT_VERSION}"
            raise UserError(f"{self.name} has format version {int(version)}; {known}")
        payload = self.payload_at(len(line) + 1)
        return json.loads(payload), len(line) + 1 + HEADER_SIZE + len(payload)

    def payload_at(self, offset: int) -> bytes:
        """Of a record that is known to be there."""
        for _, payload in self.records(offset, self.size()):
            return payload
        raise DamageError(self.name, offset)

    def sized_payload_at(self, offset: int, length: int) -> bytes:
        """The same in one read, for a record whose length is known too."""
        data = self.read(offset, HEADER_SIZE + length)
        payload = data[HEADER_SIZE:]
        if len(payload) < length or record(payload) != data:
            raise DamageError(self.name, offset)
        return payload

    def records(self, offset: int, end: int) -> Iterator[tuple[int, bytes]]:
        """Each record's offset and payload. It stops at `end`, or at the first that is not whole and sound."""
        block, block_offset, read_size = b"", offset, _FIRST_READ
        while offset + HEADER_SIZE <= end:
            at = offset - block_offset
            if at + HEADER_SIZE > len(block):
                block, block_offset, at = self.read(offset, read_size), offset, 0
                read_size = min(_LARGEST_READ, 4 * read_size)
                if len(block) < HEADER_SIZE:
                    return
            mark, length, crc = _HEADER.unpack_from(block, at)
            if mark != MARK or offset + HEADER_SIZE + length > end:
                return
            payload = block[at + HEADER_SIZE : at + HEADER_SIZE + length]
            if len(payload) < length:
                payload = self.read(offset + HEADER_SIZE, length)
            if crc32(payload, length) != crc:
                return
            yield offset, payload
            offset += HEADER_SIZE + length

    def next_sound_record(self, offset: int, end: int) -> int:
        """The first at or after `offset`, or else `end`."""
        while offset < end:
            found = self.read(offset, _LARGEST_READ + len(MARK)).find(MARK)
            if found >= 0 and next(self.records(offset + found, end), None) is not None:
                return offset + found
            offset += _LARGEST_READ if found < 0 else found + 1
        return end

    def is_cut_short(self, offset: int, end: int) -> bool:
        """Whether the file ends part way through the record at `offset`, as a kill during a write leaves it."""
        header = self.read(offset, min(HEADER_SIZE, end - offset))
        if not MARK.startswith(header[: len(MARK)]):
            return False
        if len(header) < HEADER_SIZE:
            return True
        if offset + HEADER_SIZE + _HEADER.unpack(header)[1] <= end:
            return False
        # Its length may be what is damaged. The entries give their own, and a record ends with its counters.
        at = offset + HEADER_SIZE
        while at + entries.PREFIX_SIZE <= end:
            prefix = self.read(at, entries.PREFIX_SIZE)
            length = int.from_bytes(prefix[:4], "little")
            if length < entries.PREFIX_SIZE or (prefix[4] == entries.COUNTERS and at + length <= end):
                return False
            if at + length > end:
                break
            at += length
        return self.next_sound_record(at, end) == end
