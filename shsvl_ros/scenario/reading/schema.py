"""Reads a section into a dataclass, whose field types and `setting` bounds are the schema."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from shsvl_ros.scenario.reading.value import Value

Section = TypeVar("Section")


def read_section(kind: type[Section], section: Value, **overrides: Value) -> Section:
    """Return the dataclass `kind`, filled from `section` and from whichever overrides are given."""
    declared = {field.name: field for field in fields(kind)}  # type: ignore[arg-type]
    section.allow(declared)
    types = get_type_hints(kind)
    settings = {}
    for name, field in declared.items():
        value = overrides.get(name) or section[name]
        if value or (field.default is MISSING and field.default_factory is MISSING):
            settings[name] = _read(types[name], value, field.metadata)
    return kind(**settings)


def _read(kind: Any, value: Value, metadata: Mapping[str, Any]) -> Any:
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    bounds = {bound: metadata.get(bound) for bound in ("minimum", "maximum", "above")}
    if kind is bool:
        return value.flag()
    if kind is int:
        return value.integer(**bounds)
    if kind is float:
        return value.number(**bounds)
    if kind is str:
        return value.choice(metadata["choices"]) if metadata.get("choices") else value.text()
    if get_origin(kind) is tuple:
        if get_args(kind)[-1] is ...:
            return tuple(_read(get_args(kind)[0], item, metadata) for item in value.items())
        if metadata.get("choices") and isinstance(value.data, str) and value.data.isalpha():
            return value.choice(metadata["choices"])
        return value.vector([len(get_args(kind))], **bounds)
    if isinstance(kind, type) and is_dataclass(kind):
        return read_section(kind, value)
    raise TypeError(f"no reader for a setting of type {kind}")
