"""The API reference: MkDocs hooks that add a page for each public package, and a Griffe extension
that shows each name as its user sees it. A public name with no docstring fails a strict build.
"""

import inspect
import logging
import tomllib
from importlib import import_module
from pathlib import Path

import griffe
from mkdocs.structure.files import File

from tests.api.test_public import MADE_BY_LCMKIT

ROOT = Path(__file__).parents[2]
log = logging.getLogger("mkdocs.reference")


def public_packages():
    """Every package or module in the wheel that has no underscore at the start of a name."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    for folder in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        top = ROOT / folder
        names = (
            ".".join(path.relative_to(top.parent).with_suffix("").parts).removesuffix(".__init__")
            for path in top.rglob("*.py")
        )
        yield from sorted(name for name in names if "._" not in name)


def public_names(package):
    """Functions come first, since they are the way in."""
    module = import_module(package)
    names = [name for name in module.__all__ if not name.startswith("_")]
    return sorted(names, key=lambda name: not inspect.isfunction(getattr(module, name)))


PACKAGES = {package: public_names(package) for package in public_packages()}
PUBLIC = {name for names in PACKAGES.values() for name in names}


def on_config(config):
    config.nav.append({"API": [{package: f"api/{package}.md"} for package in PACKAGES]})


def on_files(files, config):
    for package, names in PACKAGES.items():
        text = f"# {package}\n\n{import_module(package).__doc__}\n\n"
        text += "".join(f"::: {package}.{name}\n\n" for name in names)
        files.append(File.generated(config, f"api/{package}.md", content=text))


class AsUsersSeeIt(griffe.Extension):
    def on_function(self, *, func, **_):
        if func.parent.is_module and func.name in PUBLIC:
            require_docstring(func)
            spell_out_defaults(func)

    def on_attribute(self, *, attr, **_):
        if str(attr.value).startswith("blocking_opener("):
            opener = without_await(attr)
            opener.returns = attr.value.arguments[1]
            opener.docstring = griffe.Docstring(at_run_time(attr).__doc__)
            attr.parent.set_member(attr.name, opener)
        if attr.labels == {"instance-attribute"}:
            attr.value = None  # what `__init__` assigns means nothing outside it
        attr.labels &= {"property"}

    def on_class(self, *, cls, **_):
        if cls.name not in PUBLIC:
            return
        adopt_private_bases(cls)
        if cls.name in MADE_BY_LCMKIT:
            cls.members.pop("__init__", None)
        fields = {parameter.name for parameter in cls.parameters}
        for name, member in list(cls.members.items()):
            if name.startswith("_") or member.is_alias or member.docstring:
                continue
            if member.is_attribute and str(member.value).startswith("blocking_method("):
                cls.set_member(name, without_await(member))
            elif name in fields or any(name in base.members for base in cls.mro()):
                del cls.members[name]  # the signature or the base class already shows it
            elif member.is_function or "property" in member.labels:
                require_docstring(member)
        require_docstring(cls)


def at_run_time(thing):
    return getattr(import_module(thing.module.path), thing.name)


def spell_out_defaults(function):
    """A default that is a private constant is shown as its value."""
    actual = inspect.signature(at_run_time(function)).parameters
    for parameter in function.parameters:
        if isinstance(parameter.default, griffe.ExprName | griffe.ExprAttribute):
            parameter.default = repr(actual[parameter.name].default)


def require_docstring(thing):
    if not thing.docstring:
        log.warning("%s is public, and has no docstring.", thing.path)


def adopt_private_bases(cls):
    """What a class has from a private base is shown as its own, and its public bases as direct."""
    hidden = {base.name for base in cls.mro() if base.name not in PUBLIC}
    if not any(str(base) in hidden for base in cls.bases):
        return
    for base in cls.mro():
        if base.name in hidden:
            for name, member in base.members.items():
                if name not in cls.members and not member.is_alias and member.docstring:
                    cls.set_member(name, griffe.Alias(name, member))
    nearest = [base for base in cls.mro() if base.name in PUBLIC][:1]
    cls.bases = [base for base in cls.bases if str(base) not in hidden]
    cls.bases += [griffe.ExprName(base.name, base.parent) for base in nearest]


def without_await(attribute):
    """`show = blocking_method(Display.show)` is a method with that one's signature."""
    method = attribute.modules_collection[attribute.value.arguments[0].canonical_path]
    return griffe.Function(
        attribute.name,
        parameters=griffe.Parameters(*method.parameters),
        returns=method.returns,
        docstring=method.docstring,
        lineno=attribute.lineno,
    )
