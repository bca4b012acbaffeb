"""`lcmkit modules`"""

from lcmkit import _plugins
from lcmkit._cli.output import complain, printable
from lcmkit._errors import InputError
from lcmkit._modules import MODULES, find_module


def modules() -> None:
    """List the modules that lcmkit and its plug-ins know by name."""
    names = list(dict.fromkeys([*MODULES, *_plugins.names(_plugins.MODULES)]))
    width = max(map(len, names))
    for name in names:
        try:
            module = find_module(name)
        except InputError as error:
            complain(error)
        else:
            print(printable("{:{}}  {}x{} {}".format(name, width, *module.size, module._summary())))
