"""Calls with no `await`: each is handed to its event loop, and waited for."""

import os
import threading
from collections.abc import Awaitable, Callable, Coroutine
from functools import partial, wraps
from queue import Empty, SimpleQueue
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, cast

import anyio

from lcmkit._errors import ClosedError, InputError, WrongThreadError
from lcmkit._runtime.life import Life
from lcmkit._runtime.logs import handlers_patience
from lcmkit._runtime.member import Member
from lcmkit._runtime.stages import Act
from lcmkit._runtime.tasks import ERRORS, spawn
from lcmkit_transports.runtime import off_loop

P = ParamSpec("P")
T = TypeVar("T")


class Closing:
    """What `with` closes."""

    close: Callable[..., None]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()


class _Call:
    """One call, as the event loop sees it. It puts a result and an error in `answers`."""

    def __init__(self, function: Callable[[], Awaitable[object]], life: Life) -> None:
        self.answers: SimpleQueue[Any] = SimpleQueue()  # unlike a Future, it is safe from Ctrl-C
        self._function, self._life = function, life
        self._scope: anyio.CancelScope | None = None

    def begin(self) -> None:
        if self._life.allows(Act.WAIT):
            self._scope = anyio.CancelScope()
            spawn(partial(self._run, self._scope), self.give_up)

    def cancel(self) -> None:
        if self._scope:
            self._scope.cancel()

    def give_up(self) -> None:
        self.answers.put(None)

    async def _run(self, scope: anyio.CancelScope) -> None:
        try:
            with scope:
                self.answers.put((await self._function(), None))
        except ERRORS as error:
            self.answers.put((None, error))


class BlockingCalls:
    """Something of a display's whose async methods are called through `blocking_method`."""

    def __init__(self, target: Any, member: Member) -> None:
        self._target = target
        self._member = member

    def _call(self, function: Callable[[], Awaitable[T]]) -> T:
        """A log handler hears only of its own mistakes, since any code at all may be logging."""
        member, life = self._member, self._member.life
        if life.process != os.getpid():
            raise ClosedError(
                f"{member.name} belongs to the parent process. Open it after the fork."
            )
        patience = handlers_patience()
        if threading.current_thread() in life.threads:
            if patience is None:
                raise WrongThreadError(
                    "This would block the display's own event loop, or its drawing. Use await, "
                    "and make no call from a widget."
                )
            patience = 0
        call, answer = _Call(function, life), None
        try:
            life.when_closed.add(call.give_up)
            if life.allows(Act.WAIT):
                life.call_soon(call.begin)
                answer = call.answers.get(timeout=patience)
        except Empty:  # a log handler's call goes on without it
            answer = None, None
        except BaseException:  # such as Ctrl-C. It would live on, and take the next key.
            life.call_soon(call.cancel)
            raise
        finally:
            life.when_closed.discard(call.give_up)
        if answer is None and patience is None:
            member.check_open()
            raise ClosedError(f"{member.name} is closed: its event loop is shutting down.")
        result, error = answer or (None, None)
        if error and (patience is None or isinstance(error, InputError)):
            raise error
        return cast(T, result)

    def _call_plain(self, function: Callable[[], T]) -> T:
        """For a function that needs the event loop, though it awaits nothing."""

        async def call() -> T:
            return function()

        return self._call(call)


def blocking_method(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[BlockingCalls, P], T]:
    """With the signature and the docstring of the async method.

    An `on_error` gets a thread of its own, from which it may make blocking calls.
    """

    @wraps(method)
    def call(self: BlockingCalls, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if callable(on_error := kwargs.get("on_error")):
            kwargs["on_error"] = lambda error: off_loop(partial(on_error, error))
        return self._call(partial(method, self._target, *args, **kwargs))

    return call
