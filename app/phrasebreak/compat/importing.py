"""Make a table of aliases work, without importing anything until a program asks for it."""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


class Aliases(MetaPathFinder, Loader):
    def __init__(self, package: str, table: Mapping[str, str]) -> None:
        self._package = package
        self._modules: dict[str, str] = {}
        self._names: dict[str, dict[str, str]] = defaultdict(dict)
        for old, target in table.items():
            module, _, name = f"{package}.{old}".partition(":")
            if not name:
                self._modules[module] = target
                # The old module was also an attribute of its package.
                module, _, name = module.rpartition(".")
            self._names[module][name] = target

    def install(self) -> None:
        sys.meta_path.insert(0, self)
        for name in [name for name in self._names if name in sys.modules]:
            self._furnish(sys.modules[name])

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in self._modules:
            return ModuleSpec(name, self)
        spec = PathFinder.find_spec(name, path) if name in self._names else None
        if spec:
            spec.loader_state = spec.loader
            spec.loader = self
        return spec

    def exec_module(self, module: ModuleType) -> None:
        if target := self._modules.get(module.__name__):
            sys.modules[module.__name__] = self._resolve(target)
        elif spec := module.__spec__:
            module.__loader__ = spec.loader = spec.loader_state
            spec.loader_state.exec_module(module)
            self._furnish(module)

    def _furnish(self, module: ModuleType) -> None:
        names = self._names[module.__name__]

        def missing(name: str) -> Any:
            if name not in names:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return self._resolve(names[name])

        vars(module)["__getattr__"] = missing
        for dotted, target in names.items():
            class_name, _, name = dotted.rpartition(".")
            owner = getattr(module, class_name) if class_name else module
            if target.startswith("@"):
                setattr(owner, name, self._resolve(target[1:])(getattr(owner, name)))
            elif class_name:
                setattr(owner, name, self._resolve(target))

    def _resolve(self, target: str) -> Any:
        path, _, name = target.partition(":")
        module = import_module(f"{self._package}.{path}")
        return getattr(module, name) if name else module
