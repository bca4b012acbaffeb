"""Lay several displays out on one sheet."""

from collections.abc import Iterable

from lcmkit._drawing import Box


def pack(sizes: Iterable[tuple[int, int]], room: int, gap: tuple[int, int]) -> list[Box]:
    """In order, each as high up and then as far left as it can go within a width of `room`."""
    boxes: list[Box] = []

    def top(x: int, width: int) -> int:
        above = (box for box in boxes if -width - gap[0] < x - box.x < box.width + gap[0])
        return max((box.y + box.height + gap[1] for box in above), default=0)

    for width, height in sizes:
        edges = {box.x + box.width + gap[0] for box in boxes}
        y, x = min((top(x, width), x) for x in {0, *(x for x in edges if x + width <= room)})
        boxes.append(Box(x, y, width, height))
    return boxes


def extent(boxes: list[Box]) -> tuple[int, int]:
    return max(box.x + box.width for box in boxes), max(box.y + box.height for box in boxes)
