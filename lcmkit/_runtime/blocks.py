"""What an opener returns."""

from collections.abc import Awaitable, Callable, Collection
from contextlib import AsyncExitStack
from typing import Any, Generic, NoReturn, TypeVar

from anyio.lowlevel import checkpoint

T = TypeVar("T")


class Block(Generic[T]):
    """An `async with` block. Any other use says what to write instead.

    It is no async generator, because asyncio closes all of those at once when it shuts down, the
    inner ones as well as the one that holds them.
    """

    def __init__(self, opener: str, enter: "Callable[[Block[T]], Awaitable[T]]") -> None:
        self._advice = (
            f"Write `async with lcmkit.{opener}(...) as ...:`, and work in that block. "
            "A program with no async can use lcmkit.blocking."
        )
        self._enter = enter
        self.stack = AsyncExitStack()
        self.make_room: Callable[[Collection[str]], Awaitable[None]] = lambda claims: checkpoint()
        """Told which devices are wanted, once the arguments have been checked."""

    async def __aenter__(self) -> T:
        try:
            return await self._enter(self)
        except BaseException as error:
            await self.__aexit__(type(error), error, error.__traceback__)
            raise

    async def __aexit__(self, *failure: Any) -> bool | None:
        return await self.stack.__aexit__(*failure)

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(self._advice)

    def _refuse(self, *arguments: object) -> NoReturn:
        raise TypeError(self._advice)

    __await__ = __enter__ = __exit__ = _refuse
