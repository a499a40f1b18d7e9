"""The acceptor's codec against simplefix, which shares no code with it."""

from datetime import UTC, datetime
from decimal import ROUND_HALF_UP, Decimal

import simplefix
from hypothesis import given, settings
from hypothesis import strategies as st
from librt.strings import BytesWriter

from gateway.fix.codec import encoding, framing, values
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import SCHEMAS, TAG_LIMIT

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

DATA_PAIRS = [(90, 91), (93, 89), (95, 96), (212, 213), (354, 355)]
SPECIAL_TAGS = {8, 9, 10, 35, *simplefix.data.RAW_LEN_TAGS, *simplefix.data.RAW_DATA_TAGS}

texts = st.binary(min_size=1, max_size=20).map(lambda value: value.replace(b"\x01", b"="))
plain_tags = (st.integers(1, 500) | st.integers(1, 99_999)).filter(lambda tag: tag not in SPECIAL_TAGS)
data_values = st.lists(st.sampled_from([b"\x01", b"10=123", b"=", b"x", b"35=D"]), min_size=1, max_size=5).map(b"".join)


@st.composite
def messages(draw):
    message = simplefix.FixMessage()
    message.append_pair(8, draw(st.sampled_from(["FIX.4.2", "FIX.4.4"])))
    message.append_pair(35, draw(st.sampled_from(["0", "A", "D", "V", "8", "AE"])))
    for tag, value in draw(st.lists(st.tuples(plain_tags, texts), max_size=12)):
        message.append_pair(tag, value)
    for length_tag, tag in draw(st.lists(st.sampled_from(DATA_PAIRS), max_size=2, unique=True)):
        message.append_data(length_tag, tag, draw(data_values))
    return bytes(message.encode())


def read_by_simplefix(frame):
    parser = simplefix.FixParser()
    parser.append_buffer(frame)
    return [(int(tag), value) for tag, value in parser.get_message()]


def frames_of(chunks):
    framer, frames = framing.Framer(65_536), []
    for chunk in chunks:
        framer.feed(chunk)
        while (outcome := framer.next()) != framing.INCOMPLETE:
            frames.append(framer.frame if outcome == framing.FRAME else None)
    return frames, framer.pending


@seeded
@given(st.lists(messages(), min_size=1, max_size=3), st.integers(0, 24))
def test_framing_whole_byte_by_byte_and_with_trailing_bytes(frames, trailing):
    stream = b"".join(frames)
    assert frames_of([stream]) == (frames, 0)
    assert frames_of(stream[at : at + 1] for at in range(len(stream))) == (frames, 0)
    assert frames_of([stream + stream[:trailing]]) == (frames, trailing)


@seeded
@given(messages(), st.binary(max_size=30))
def test_any_bytes_may_follow_a_frame(frame, trailing):
    assert frames_of([frame + trailing])[0][0] == frame


@seeded
@given(messages(), st.data())
def test_no_frame_with_a_changed_byte_is_passed(frame, data):
    spoiled = bytearray(frame)
    spoiled[data.draw(st.integers(0, len(frame) - 1))] ^= data.draw(st.integers(1, 255))
    assert not any(frames_of([bytes(spoiled)])[0])


@seeded
@given(st.lists(messages(), min_size=2, max_size=2))
def test_parsing_agrees_and_keeps_nothing_of_the_message_before(frames):
    message = Message()
    for frame in frames:
        assert message.parse(frame, SCHEMAS[frame[2:9].decode()], False)
        assert message.fields() == read_by_simplefix(frame)
    first_values = dict(reversed(read_by_simplefix(frames[1])))
    for tag, _ in read_by_simplefix(frames[0]) + read_by_simplefix(frames[1]):
        assert tag >= TAG_LIMIT or message.value(tag) == first_values.get(tag, b"")


@seeded
@given(messages())
def test_encoding_agrees(frame):
    assert encoding.frame(frame[2:9], frame[frame.index(b"\x0135=") + 1 : -7]) == frame


@seeded
@given(st.integers(-(10**17), 10**17))
def test_prices_agree_with_decimal(price):
    out = BytesWriter()
    encoding.put_price(out, b"", price)
    text = out.getvalue()[:-1]
    assert Decimal(text.decode()) * values.SCALE == price
    assert values.read_scaled(text, 0, len(text)) == price


@seeded
@given(st.integers(1, 10**15), st.integers(1, 999_999))
def test_average_prices_agree_with_decimal(notional, quantity):
    out = BytesWriter()
    encoding.put_average_price(out, b"", notional, quantity)
    exact = Decimal(notional) / quantity / values.SCALE
    assert Decimal(out.getvalue()[:-1].decode()) == exact.quantize(Decimal("0.000001"), ROUND_HALF_UP)


@seeded
@given(st.integers(10**6, 4 * 10**15))
def test_timestamps_agree(microseconds):
    message = simplefix.FixMessage()
    moment = datetime.fromtimestamp(microseconds // 10**6, UTC).replace(microsecond=microseconds % 10**6)
    message.append_utc_timestamp(52, moment, 6)
    text = message.get(52)
    assert encoding.Timestamps().text(microseconds * 1000, 6) == text
    assert values.TimestampReader().read(text, 0, len(text)) == microseconds * 1000
