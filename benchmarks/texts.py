"""Screens for a 20x4. Each differs from the one before, and the first from the last."""

from string import ascii_letters

COUNTER_AT = (2, 18)


def every_cell():
    cells = ascii_letters * 3
    return [
        "\n".join(cells[shift + start : shift + start + 20] for start in range(0, 80, 20))
        for shift in range(len(ascii_letters))
    ]


def counter():
    rows = ["Living room", "Temperature   21.5 C", "Time        12:34:{:02}", "Heating is on"]
    return ["\n".join(row.format(second).ljust(20) for row in rows) for second in range(60)]
