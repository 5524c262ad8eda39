"""The TI chips' boards. They are one design, so the TLC5941 runs few of the tests again."""

from harness.board import Board

EEPROM = [list(range(1, 17)), list(range(63, 47, -1))]
BOARDS = {
    "tlc5940": (
        Board("tlc5940", chain=2, eeprom=EEPROM),
        Board("tlc5940", chain=2, eeprom=EEPROM, clk_ref_hz=62_500_000),
    ),
    "tlc5941": (Board("tlc5941"), Board("tlc5941", clk_ref_hz=62_500_000)),
}


def both(board):
    return True


def tlc5940(board):
    return board.chip == "tlc5940"


def tlc5940_sim(board):
    return tlc5940(board) and not board.clk_ref_hz
