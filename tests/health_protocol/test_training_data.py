import pytest

from health_protocol.errors import ProtocolError, UnsupportedVersionError
from health_protocol.framing import frame
from health_protocol.samples import Sample
from health_protocol.training_data import Piece, is_held_out

PIECE = Piece([Sample(5000 * n, heart_rate=60.0 + n % 9) for n in range(4000)], [])


def test_a_piece_of_several_blocks_comes_back_whole():
    assert Piece.decode(PIECE.encode()) == PIECE


def test_a_cut_or_newer_piece_is_refused():
    content = PIECE.encode()
    with pytest.raises(ProtocolError):
        Piece.decode(content[:-3])
    with pytest.raises(UnsupportedVersionError):
        Piece.decode(b"VET\x02" + content[4:])


def test_a_faulty_alert_is_refused_without_quoting_it():
    with pytest.raises(ProtocolError, match=r"alerts\.0\.id") as caught:
        Piece.decode(frame(b"VET", 1, b'{"alerts": [{"message": "171 bpm"}]}'))
    assert "171" not in str(caught.value)


def test_who_is_held_out_never_changes():
    assert [n for n in range(20) if is_held_out(f"u{n}")] == [0, 3, 6, 9, 19]
