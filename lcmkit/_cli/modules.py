"""`lcmkit modules`"""

from lcmkit._modules import MODULES, CharacterModule, Module, MonoModule, Ws0010Module


def modules() -> None:
    """List the modules that lcmkit knows by name."""
    width = max(map(len, MODULES))
    for name, module in MODULES.items():
        print(f"{name:{width}}  {_describe(module)}")


def _describe(module: Module) -> str:
    size = "{}x{}".format(*module.size)
    if isinstance(module, Ws0010Module):
        return f"{size} OLED characters, WS0010, ROM {module.rom}"
    if isinstance(module, CharacterModule):
        halves = f", addressed as {module.columns // 2}x2" * (
            module.rows == 1 and not module.linear
        )
        return f"{size} characters, ST7066U or HD44780, ROM {module.rom}{halves}"
    if isinstance(module, MonoModule):
        return f"{size} dots, two SBN1661G or SED1520"
    return f"{size} colour pixels, ST7789"
