"""Loads a user's own objective class. Any exception in the user's code becomes an `InputError`."""

import importlib
import inspect
import math
import numbers
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

import numpy as np

from shsvl_ros.core.objectives import Anchored, Objective
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.value import quoted, suggestion

_found_beside: set[str] = set()
"""The modules that were imported from a scenario's folder. They are unloaded before the next
import, since another scenario may have its own modules of those names."""


def find_class(reference: str, folder: Path) -> type[Objective]:
    """Import `package.module:Class`, from `folder` if it is there and else as Python would."""
    module_name, _, class_name = (part.strip() for part in reference.partition(":"))
    module_name = module_name.removesuffix(".py")
    if not all(part.isidentifier() for part in (*module_name.split("."), class_name)):
        raise InputError(f"{quoted(reference)} must have the form package.module:Class")
    with _importing_from(folder), users_code(f"importing {module_name}"):
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError as error:
            if not f"{module_name}.".startswith(f"{error.name}."):
                raise
            raise InputError(
                f"there is no module `{module_name}`; put it in {folder.resolve()} or install it"
            ) from None
    found = getattr(module, class_name, None)
    if found is None:
        classes = [name for name, member in vars(module).items() if inspect.isclass(member)]
        where = getattr(module, "__file__", None) or module_name
        mend = suggestion(class_name, classes) if classes else "define it there"
        raise InputError(f"{where} has no `{class_name}`; {mend}")
    if not (inspect.isclass(found) and issubclass(found, Objective)):
        raise InputError(f"`{class_name}` must be a subclass of Objective, from shsvl_ros")
    if missing := sorted(found.__abstractmethods__):
        raise InputError(f"`{class_name}` must define {' and '.join(missing)}")
    return found


def takes_anchor(kind: type[Objective]) -> bool:
    """Whether the class's constructor has a parameter named `anchor`."""
    return "anchor" in inspect.signature(kind).parameters


def instantiate(kind: type[Objective], arguments: dict[str, Any]) -> Objective:
    """Return `kind(**arguments)`."""
    signature = inspect.signature(kind)
    try:
        signature.bind(**arguments)
    except TypeError as error:
        takes = ", ".join(signature.parameters) or "nothing"
        raise InputError(f"{kind.__name__} takes {takes}: {error}; mend `args`") from None
    with users_code(f"{kind.__name__}()"):
        return kind(**arguments)


def require_usable(objective: Any, like: Any) -> None:
    """Refuse an objective that no robot could run, or whose dimension is not that of `like`."""
    name = type(objective).__name__
    if not isinstance(objective, Objective):
        raise InputError(f"must be an instance of Objective, not {name}")
    with users_code(name):
        size, mu, lipschitz = (
            getattr(objective, k, None) for k in ("dimension", "mu", "lipschitz")
        )
        if not (isinstance(size, numbers.Integral) and 1 <= int(size) <= limits.DIMENSION):
            raise InputError(f"{name}.dimension must be from 1 to {limits.DIMENSION:,}, not {size}")
        if size != like.dimension:
            raise InputError(
                f"has dimension {size} where the first robot has {like.dimension}; make them equal"
            )
        real = isinstance(mu, numbers.Real) and isinstance(lipschitz, numbers.Real)
        if not (real and 0 < objective.mu <= objective.lipschitz < math.inf):
            raise InputError(
                f"{name} must set `mu` and `lipschitz`, the bounds on its curvature, with "
                f"0 < mu <= lipschitz; they are {mu} and {lipschitz}"
            )
        if isinstance(objective, Anchored) and not hasattr(objective, "anchor"):
            raise InputError(f"{name} is Anchored, so it must set `self.anchor`")
        x = _vector(objective.guess(), objective.dimension, f"{name}.guess")
        _vector(objective.gradient(x), objective.dimension, f"{name}.gradient")


@contextmanager
def users_code(doing: str) -> Iterator[None]:
    """Turn an exception raised within into an InputError that gives the user's own line."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        ours = (str(Path(__file__).parents[2]), str(Path(importlib.__file__).parent), "<")
        theirs = [
            f" at {frame.filename}:{frame.lineno}"
            for frame in traceback.extract_tb(error.__traceback__)
            if not frame.filename.startswith(ours) and "contextlib" not in frame.filename
        ]
        where = "".join(theirs[:1])
        raise InputError(f"{doing} failed{where}: {type(error).__name__}: {error}") from error


def _vector(result: Any, size: int, method: str) -> Any:
    if not (isinstance(result, np.ndarray) and result.shape == (size,)):
        found = f"shape {result.shape}" if hasattr(result, "shape") else type(result).__name__
        raise InputError(f"{method} must return a numpy array of shape ({size},), not {found}")
    if not np.isfinite(result).all():
        raise InputError(f"{method} must return finite numbers, not {result}")
    return result


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Look in `folder` first while importing, and leave no `__pycache__` in it."""
    place = str(folder.resolve())
    importlib.invalidate_caches()
    for name in [name for name in sys.modules if name.partition(".")[0] in _found_beside]:
        del sys.modules[name]
    _found_beside.clear()
    before, quiet = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, place)
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.path.remove(place)
        sys.dont_write_bytecode = quiet
        fresh = (name for name in set(sys.modules) - before if "." not in name)
        _found_beside.update(name for name in fresh if PathFinder.find_spec(name, [place]))
