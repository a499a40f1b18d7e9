"""When a batch runs; and that nothing of it gets out if the journal cannot be written."""

import asyncio
import os
import time

import pytest

from fixvenue.journal.journal import JournalWriteError
from fixvenue.server.assembly import fix_front_end
from fixvenue.server.matching_task import MatchingTask, StoppedError
from gateway.transport.acceptor import Acceptor
from support.offline import Venue


class Transport:
    def __init__(self):
        self.written, self.aborted = b"", False

    def get_extra_info(self, _):
        return None

    def is_closing(self):
        return self.aborted

    def write(self, data):
        self.written += data

    def abort(self):
        self.aborted = True


def make_unwritable(venue, path):
    with (path / "journal").open("rb") as read_only:
        os.dup2(read_only.fileno(), venue.folder.file.descriptor)


async def test_a_write_already_scheduled_sends_nothing_of_a_failed_batch(tmp_path):
    with Venue(now=time.time_ns(), data=str(tmp_path)) as venue:
        task, transport, client = MatchingTask(venue.exchange, venue.folder), Transport(), venue.peer()
        protocol = Acceptor(task.sockets, fix_front_end(venue.exchange).connect)()
        protocol.connection_made(transport)
        protocol.data_received(client.encode("A", {98: 0, 108: 30}) + client.encode("D", client.terms()))
        make_unwritable(venue, tmp_path)
        running = asyncio.create_task(task.run())
        protocol.resume_writing()
        with pytest.raises(JournalWriteError):
            await running
        assert (transport.written, transport.aborted) == (b"", True)


async def test_a_call_in_or_after_a_failed_batch_is_not_told_that_it_worked(tmp_path):
    with Venue(data=str(tmp_path)) as venue:
        task = MatchingTask(venue.exchange, venue.folder)
        make_unwritable(venue, tmp_path)
        outcomes = await asyncio.gather(task.call(venue.exchange.reset), task.run(), return_exceptions=True)
        assert [type(outcome) for outcome in outcomes] == [StoppedError, JournalWriteError]
        with pytest.raises(StoppedError, match="cannot write"):
            await task.call(venue.exchange.reset)


async def logged_on(venue, task, name):
    transport, client = Transport(), venue.peer(name)
    protocol = Acceptor(task.sockets, fix_front_end(venue.exchange).connect)()
    protocol.connection_made(transport)
    protocol.data_received(client.encode("A", {98: 0, 108: 30}))
    await task.call(lambda: None)
    transport.written = b""
    return protocol, transport, client


async def test_a_lone_client_is_answered_before_the_loop_turns_and_never_from_a_failed_batch(tmp_path):
    with Venue(now=time.time_ns(), data=str(tmp_path)) as venue:
        task = MatchingTask(venue.exchange, venue.folder)
        running = asyncio.create_task(task.run())
        protocol, transport, client = await logged_on(venue, task, "ALICE")
        protocol.data_received(client.encode("D", client.terms()))
        assert transport.written.count(b"\x01150=0\x01") == 1
        make_unwritable(venue, tmp_path)
        protocol.data_received(client.encode("D", client.terms()))
        with pytest.raises(JournalWriteError):
            await running
        assert (transport.written.count(b"\x01150=0\x01"), transport.aborted) == (1, True)


async def test_a_lone_clients_test_request_still_waits_for_the_other_sockets_to_be_read():
    with Venue(now=time.time_ns()) as venue:
        task = MatchingTask(venue.exchange, venue.folder)
        running = asyncio.create_task(task.run())
        bobs_socket, _, bob = await logged_on(venue, task, "BOB")
        protocol, transport, alice = await logged_on(venue, task, "ALICE")
        protocol.data_received(alice.encode("D", alice.terms("buy")) + alice.encode("1", {112: "barrier"}))
        await asyncio.sleep(0)  # the task wakes, and the loop has yet to poll again
        bobs_socket.data_received(bob.encode("D", bob.terms("sell")))
        await task.call(lambda: None)
        assert 0 < transport.written.index(b"\x01150=2\x01") < transport.written.index(b"112=barrier")
        running.cancel()
