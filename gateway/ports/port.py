"""A port: one client's identity, numbers and unsent messages, which outlive any one connection."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from librt.strings import BytesWriter

from gateway.ports.controls.port_controls import PortControls
from gateway.ports.controls.settings import has_controls
from gateway.ports.dialects import DIALECTS
from gateway.ports.faults import Faults
from gateway.ports.ports import Ports
from gateway.ports.risk import PortRisk
from gateway.ports.settings import FaultSettings, SessionSettings

if TYPE_CHECKING:
    from gateway.ports.connection import PortConnection

FIRST_PROTOCOL: Final = "FIX"  # that of a stored session which names none
_DAY_BEGAN: Final = "day began"
_MOST_KEPT_BUFFER: Final = 1 << 18  # a buffer never shrinks, and there may be thousands of ports


class Port:
    """Each protocol adds how its messages are written."""

    def __init__(self, name: str, settings: SessionSettings, ports: Ports) -> None:
        self.name = name
        self.settings = settings
        self.ports: Final = ports
        self.connection: PortConnection | None = None
        self.next_in = 1
        self.next_out = 1
        self.route = b""  # what the client's logon asks to have on every message to it
        self.protocol = FIRST_PROTOCOL
        self.is_binary = False
        self.notes: dict[str, str] = {}  # whatever else must survive a restart; `touch` has it stored
        self.kept_requests: dict[int, tuple[int, bytes]] = {}  # yet to be carried out, each with its OrderID
        self.last_sent = 0
        self.last_disconnect = ""
        self.last_disconnect_detail = ""
        self.last_client_reject = ""
        self.client_reject_cure = ""  # if that reject came of the client's dictionary
        self.risk: Final = PortRisk(settings)

        # Read for every message, so kept where compiled code reaches them directly.
        self.name_bytes = name.encode("latin-1")
        self.firm = settings.firm or name
        self.clearing = settings.clearing_number or ""
        self.is_drop_copy = settings.role == "drop-copy"
        self.is_purge_port = settings.role == "purge"
        self.restatements = settings.restatements
        self.peg_restatements = (
            settings.restatements if settings.peg_restatements is None else settings.peg_restatements
        )
        self.dialect = DIALECTS[settings.dialect]
        self.is_strict = ports.strict or self.dialect.is_strict
        self.trades_options = ports.venue.engine.rules.trades_options
        self.pending_ns = settings.pending_ms * 1_000_000
        self.default_exec_inst = settings.default_exec_inst or ""
        self.default_prevent_match = settings.default_prevent_match or ""
        self.has_display_or_routing_default = bool(
            settings.default_routing
            or settings.default_hidden_routing
            or settings.default_display
            or settings.default_hidden_display
        )

        self.just_replaced: dict[str, int] = {}  # OrderIDs by old and new ClOrdID, until the answers are on their way
        self.purges_in_window: dict[str, int] = {}
        self.purge_window_ends = 0

        self.unflushed = BytesWriter()
        self._unflushed_count = 0
        self._has_unnumbered = False
        self._touched = False

        self.controls: PortControls | None = None
        if has_controls(settings, settings.messages_per_second):
            self.controls, ports.has_controls = PortControls(self), True

        self.faults: Faults | None = None
        for fault in settings.faults:
            self.arm(fault)

    @property
    def version(self) -> bytes:
        """The protocol and version of the messages that it has been sent, such as FIX.4.2."""
        raise NotImplementedError

    def restore_version(self, version: str) -> None:
        """After a restart, once its numbers, route and notes are back."""
        raise NotImplementedError

    def ids_answered(self, frames: bytes) -> list[tuple[bytes, bytes]]:
        """The ClOrdID and OrderID of each answer in these sent frames, for `Store.order_answered`."""
        raise NotImplementedError

    def skip_numbers(self, msg_type: str) -> None:
        """Before a message takes its number, which an injected fault may move on."""
        if self.faults is not None and self.connection is not None:
            skipped = self.faults.numbers_to_skip(msg_type)
            if skipped:
                self.flush()
                self.next_out += skipped

    def count_sent(self) -> None:
        """After a message is written to `unflushed`. It is stored whether or not the client is connected."""
        self._unflushed_count += 1
        self.next_out += 1
        self.touch()

    def count_unnumbered(self) -> None:
        """After a message that takes no number is written to `unflushed`."""
        self._has_unnumbered = True
        self.ports.messages_sent += 1
        self.touch()

    def expect(self, seq: int) -> None:
        self.next_in = seq
        self.touch()

    def renumber(self, next_in: int, next_out: int) -> None:
        self.flush()
        if next_out < self.next_out:
            self.ports.store.forget(self)
        self.next_out = next_out
        self.expect(next_in)
        if self.connection is not None:
            self.connection.on_renumbered()

    def start_day(self) -> None:
        if self.next_in > 1 or self.next_out > 1:
            self.notes[_DAY_BEGAN] = str(self.ports.now)
            self.renumber(1, 1)
        if self.controls is not None:
            self.controls.start_day()

    @property
    def day_began(self) -> int:
        """The real time at which a new day last restarted its numbers, or 0."""
        return int(self.notes.get(_DAY_BEGAN, "0"))

    def arm(self, fault: FaultSettings) -> None:
        self.flush()  # it strikes only what comes after
        if self.faults is None:
            self.faults = Faults(self.ports.seed, self.name)
        self.faults.arm(fault)
        self.ports.has_faults = True

    def disarm(self) -> None:
        self.faults = None
        if self.connection is not None:
            self.connection.end_pauses()

    def touch(self) -> None:
        if not self._touched:
            self._touched = True
            self.ports.touched.append(self)

    def flush(self) -> None:
        """Hand what has been sent to the store, and to the connection's outbox."""
        count = self._unflushed_count
        if count == 0 and not self._has_unnumbered:
            return
        data = self.unflushed.getvalue()
        if len(data) > _MOST_KEPT_BUFFER:
            self.unflushed = BytesWriter()
        else:
            self.unflushed.truncate(0)
        self._unflushed_count, self._has_unnumbered = 0, False
        self.last_sent = self.ports.now
        self.ports.messages_sent += count
        self.ports.store.sent(self, self.next_out - count, count, data)
        if self.connection is None:
            return
        if self.faults is None:
            self.connection.transmit(data)
        else:
            self.connection.transmit_with_faults(self.faults, self.next_out - count, data)

    def end_batch(self) -> None:
        self.flush()
        self._touched = False
        if self.just_replaced:
            self.just_replaced.clear()
        self.ports.store.numbers_changed(self)
