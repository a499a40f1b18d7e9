"""Damage is never taken for a torn write, and `--repair` cuts it out without giving any id twice."""

import os
import shutil

import pytest
from structlog.testing import capture_logs

from fixvenue.errors import UserError
from fixvenue.fix_log.journal_log import journal_entries
from fixvenue.journal.folder.repair import repair_folder
from fixvenue.journal.records import MARK
from fixvenue.server.assembly import assemble
from support.folders import contents, flip, refusal, resend_all, settle, story
from support.offline import Venue, rows, settings_from

SEGMENTS = "journal.segment_bytes = 4096\n"
SNAPSHOTS = "journal.snapshot_bytes = 1024\n"


def trade(data, settings="", pairs=1):
    """Gives every report. The last record has a fill."""
    with Venue(settings, data=str(data)) as venue:
        client = venue.client()
        reports = client.order("buy", 100, "9.00")
        for _ in range(pairs):
            reports += client.order("buy") + client.order("sell")
        settle(venue)
    return reports


def repair(data, settings=""):
    with capture_logs() as log:
        Venue(settings, data=str(data), repair=True).folder.close()
    list(journal_entries(data))  # which raises at any damage
    return log


def new_ids(data, settings=""):
    with Venue(settings, data=str(data)) as venue:
        return venue.client("BOB").order("buy", 100, "8.00")[0]


def assert_unused(report, reports):
    assert int(report[37]) > max(map(int, rows(reports, 37)))
    assert int(report[17]) > max(map(int, rows(reports, 17)))


def test_a_flipped_bit_in_any_byte_loses_nothing_or_is_refused_by_name(tmp_path):
    data, text = tmp_path / "data", SNAPSHOTS + "journal.segment_bytes = 2048\n"
    trade(data, text)
    with Venue(text, data=str(data)) as venue:
        venue.client("BOB").order("buy", 100, "8.00")
    sound = {path: path.read_bytes() for path in data.iterdir() if not path.name.startswith("index")}
    assert sorted(path.name for path in sound) == ["journal", "journal.000002", "snapshot"]
    settings, outcomes = settings_from(text, data=str(data)), {"refused": 0, "recovered": 0}

    def state():
        exchange, folder = assemble(settings, venue.now)
        folder.close()
        ledger = exchange.engine.ledger
        orders = [(order.cl_ord_id, order.state, order.leaves) for order in ledger.directory.by_id.oldest_first()]
        numbers = [(port.name, port.next_in, port.next_out) for port in exchange.ports.by_name.values()]
        return orders, numbers, ledger.last_order_id, ledger.last_event

    whole = state()
    for path, stored in sound.items():
        for offset in range(len(stored)):
            damaged = bytearray(stored)
            damaged[offset] ^= 1 << offset % 8
            path.write_bytes(damaged)
            try:
                assert state() == whole, (path, offset)
                outcomes["recovered"] += 1
            except UserError as error:
                assert str(error).startswith(f"{path} "), (offset, error)  # noqa: PT017
                outcomes["refused"] += 1
            assert path.read_bytes() == damaged
        path.write_bytes(stored)
    assert outcomes["refused"] > 1500


@pytest.mark.parametrize("bit", [1 << shift for shift in range(8)])
def test_no_flip_in_the_last_records_header_passes_for_a_torn_write(tmp_path, bit):
    trade(tmp_path)
    journal = tmp_path / "journal"
    last = journal.read_bytes().rindex(MARK)
    for offset in [*range(last, last + 17), -1]:
        flip(journal, offset, bit)
        assert f"{journal} is damaged: the record at byte {last} " in refusal(tmp_path)
        with pytest.raises(UserError, match=f"at byte {last} "):
            list(journal_entries(tmp_path))
        flip(journal, offset, bit)


def test_a_damaged_length_is_seen_behind_a_torn_write(tmp_path):
    trade(tmp_path)
    journal = tmp_path / "journal"
    stored = journal.read_bytes()
    journal.write_bytes(stored[:-10])
    flip(journal, stored.rindex(MARK, 0, stored.rindex(MARK)) + 6)
    assert "is damaged" in refusal(tmp_path)


def test_zeros_at_the_end_may_have_been_records(tmp_path):
    trade(tmp_path)
    (tmp_path / "journal").write_bytes((tmp_path / "journal").read_bytes() + bytes(4096))
    assert "--repair" in refusal(tmp_path)


def test_a_repair_keeps_what_it_cuts_and_says_what_that_was(tmp_path):
    reports, journal = trade(tmp_path), tmp_path / "journal"
    flip(journal, -3)
    damaged = journal.read_bytes()
    (line,) = repair(tmp_path)
    assert journal.read_bytes() + (tmp_path / "journal.cut-1").read_bytes() == damaged
    assert "messages received 1, messages sent 3" in line["lost"]
    assert "OrderIDs 2, 3" in line["lost"]
    assert "ALICE" in line["lost"]
    with Venue(data=str(tmp_path)) as venue:
        assert venue.resting() == [("o2", 100), ("o1", 100)]
        assert [row[1] for row in resend_all(venue)] == ["o1", "o2"]
    assert_unused(new_ids(tmp_path), reports)
    assert rows(repair(tmp_path), "event") == ["there was nothing to repair"]


@pytest.mark.parametrize("offset", [3, 100, 900], ids=["title", "heading", "record"])
@pytest.mark.parametrize("name", ["journal", "journal.000002"])
def test_no_id_is_given_twice_even_when_a_repair_is_cut_in_its_turn(tmp_path, name, offset):
    reports = trade(tmp_path, SEGMENTS, 8)
    flip(tmp_path / name, offset)
    assert f"{tmp_path / name} is damaged" in refusal(tmp_path)
    repair(tmp_path)
    reports.append(new_ids(tmp_path))
    assert_unused(reports[-1], reports[:-1])
    flip(tmp_path / "journal", 440)
    repair(tmp_path)
    assert_unused(new_ids(tmp_path), reports)


@pytest.mark.parametrize("which", [1, -1], ids=["middle", "last"])
def test_a_missing_segment_is_refused_and_can_be_repaired(tmp_path, which):
    reports = trade(tmp_path, SEGMENTS, 8)
    missing = sorted(tmp_path.glob("journal*"))[which]
    missing.unlink()
    assert f"{missing.name}, which comes after it, is missing" in refusal(tmp_path)
    (line,) = repair(tmp_path)
    assert ("cannot be measured" in line["lost"]) == (which == -1)
    assert_unused(new_ids(tmp_path), reports)


@pytest.mark.parametrize("length", [0, 10, 60])
def test_no_id_is_given_twice_when_the_journal_was_cut_inside_its_heading(tmp_path, length):
    reports = trade(tmp_path, pairs=3)
    os.truncate(tmp_path / "journal", length)
    (line,) = repair(tmp_path)
    assert "every client should reset" in line["lost"]
    assert_unused(new_ids(tmp_path), reports)


def test_a_repair_of_a_mistyped_folder_starts_nothing(tmp_path):
    with pytest.raises(UserError, match="no journal in"):
        Venue(data=str(tmp_path / "typo"), repair=True)
    assert not (tmp_path / "typo").exists()


@pytest.mark.parametrize("settings", [SNAPSHOTS, SNAPSHOTS + SEGMENTS], ids=["one-segment", "many"])
def test_damage_before_the_snapshot_costs_only_history(tmp_path, settings):
    trade(tmp_path, settings, 30)
    flip(tmp_path / "journal", 900)
    (line,) = repair(tmp_path, settings)
    assert line["event"] == "cut the start of the journal"
    with Venue(settings, data=str(tmp_path)) as venue:
        assert (venue.resting(), venue.session("ALICE").next_in) == ([("o1", 100)], 63)
        assert story(venue, "o2") is None
        assert rows(venue.client("BOB").order("sell", 100, "9.00"), 37, 150) == [("62", "0"), ("62", "2")]
        assert story(venue, "62")["status"] == "filled"


def test_a_repair_sets_a_damaged_snapshot_aside(tmp_path):
    trade(tmp_path, SNAPSHOTS, 3)
    flip(tmp_path / "snapshot", -5)
    assert rows(repair(tmp_path), "lost") == ["nothing"]
    assert (tmp_path / "snapshot.cut-1").exists()


def test_a_repair_touches_nothing_of_another_exchanges_folder(tmp_path):
    trade(tmp_path)
    flip(tmp_path / "journal", -3)
    assert "--venue edgx, not bzx" in refusal(tmp_path, venue="bzx", repair=True)


class KilledError(Exception):
    pass


@pytest.mark.parametrize("settings", [SEGMENTS, SEGMENTS + SNAPSHOTS], ids=["end", "start"])
def test_a_repair_that_is_killed_at_any_step_can_be_run_again(tmp_path, monkeypatch, settings):
    reports = trade(tmp_path / "damaged", settings, 12)
    flip(tmp_path / "damaged" / "journal.000002", 900)
    cut = (tmp_path / "damaged" / "journal.000002").read_bytes()[900:]
    for steps in range(100):
        data, left = shutil.copytree(tmp_path / "damaged", tmp_path / str(steps)), iter(range(steps))

        def counted(action, left=left):
            def act(*arguments, **keywords):
                if next(left, None) is None:
                    raise KilledError
                return action(*arguments, **keywords)

            return act

        with monkeypatch.context() as patch:
            for name in ("replace", "unlink", "truncate"):
                patch.setattr(os, name, counted(getattr(os, name)))
            try:
                repair_folder(data, dict.fromkeys(("id", "venue", "as_of", "comp_id")), lambda _: None)
                break
            except KilledError:
                pass
        repair(data, settings)
        assert any(stored.endswith(cut) for path, (stored, _) in contents(data).items() if ".cut-" in path.name)
        assert_unused(new_ids(data, settings), reports)
    assert 2 < steps < 99
