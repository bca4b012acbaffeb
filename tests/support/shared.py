"""One set-up for several users, who may leave in any order."""

from contextlib import ExitStack, contextmanager


def shared(generator):
    """Like `contextmanager`, but entered by the first user and left by the last."""
    stack = ExitStack()
    users = 0
    value = None

    @contextmanager
    def use():
        nonlocal users, value
        if not users:
            value = stack.enter_context(contextmanager(generator)())
        users += 1
        try:
            yield value
        finally:
            users -= 1
            if not users:
                stack.close()

    return use
