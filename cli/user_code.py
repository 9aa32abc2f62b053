"""Loads a function of the user's, which `profile` and `batch` take as `FILE.py:FUNCTION`.

The file, and the modules beside it that it imports, are read as a model is. So a batch notices
when one of them changes, and sends them to a cluster's workers.
"""

from __future__ import annotations

import contextlib
import linecache
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import decode_source, module_from_spec
from types import ModuleType
from typing import Any

import symgraph
from symgraph import internal


class FunctionError(symgraph.InputError):
    """The user's code has raised an exception. Its text is the cause, and then the `traceback`."""

    def __init__(self, path: str, traceback: str) -> None:
        lines = traceback.splitlines()
        frames = [number for number, line in enumerate(lines) if line.startswith("  ")]
        cause = lines[min(max(frames, default=-1) + 1, len(lines) - 1)]
        super().__init__(cause, internal.Location(path))
        self._lines = lines

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *map(internal.printable, self._lines)])


class _Source(Loader):
    """Runs the text of a module's file."""

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        path = module.__spec__.origin
        source = internal.FILES.get().read(path)
        code = compile(source, path, "exec", dont_inherit=True)
        # A traceback takes its lines from here, where a cluster's worker has no such file.
        linecache.cache[path] = len(source), None, decode_source(source).splitlines(True), path
        module.__file__ = path
        exec(code, vars(module))
        internal.send_by_value(module)


class _Neighbours(MetaPathFinder):
    """Finds the modules and the packages in a folder."""

    def __init__(self, folder: str) -> None:
        self._folder = folder

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (parent := name.rpartition(".")[0]) and not _is_the_users(parent):
            return None
        stem = "/".join(filter(None, [self._folder, *name.split(".")]))
        if found := internal.FILES.get().first_file([f"{stem}/__init__.py", f"{stem}.py"]):
            return ModuleSpec(name, _Source(), origin=found, is_package=found != f"{stem}.py")
        return None


@contextlib.contextmanager
def modules_beside(path: str) -> Iterator[None]:
    """Lets the block import the modules beside a file. They are forgotten at its end."""
    finder = _Neighbours(os.path.dirname(path))
    # Installed packages come first, so that a file such as `random.py` hides none of them.
    sys.meta_path.append(finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        for name in filter(_is_the_users, list(sys.modules)):
            del sys.modules[name]


def _is_the_users(module: str) -> bool:
    return isinstance(getattr(sys.modules.get(module), "__loader__", None), _Source)


def load_function(path: str, name: str) -> Callable[[Any], object]:
    """Runs a Python file, and returns its function of that name."""
    internal.FILES.get().read(path)  # a missing file is no exception of the user's
    stem = os.path.splitext(os.path.basename(path))[0]
    module_name = f"{stem}_of_the_user" if stem in sys.modules else stem
    module = module_from_spec(ModuleSpec(module_name, _Source(), origin=path))
    sys.modules[module_name] = module
    try:
        _Source().exec_module(module)
    except (Exception, SystemExit) as error:
        raise FunctionError(path, _users_traceback(error)) from None
    function = getattr(module, name, None)
    if not callable(function):
        functions = [key for key, value in vars(module).items() if callable(value)]
        message = f"it has no function '{name}'{internal.suggestion(name, functions)}"
        raise symgraph.InputError(message, internal.Location(path))
    checked: Callable[[Any], object] = function
    return checked


def _users_traceback(error: BaseException) -> str:
    """Returns an exception's traceback without the frames that only load the user's code."""
    shown = traceback.TracebackException.from_exception(error)
    shown.stack[:] = [
        frame
        for frame in shown.stack
        if frame.filename != __file__ and not frame.filename.startswith("<frozen")
    ]
    return "".join(shown.format()).rstrip()
