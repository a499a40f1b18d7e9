"""Lets a keyword, such as "penny" or "manual", be written in any letter case."""

from msgspec import inspect


def fold_keywords(value: object, info: inspect.Type) -> object:
    """Free text, such as a password or a CompID, is left as it is."""
    if isinstance(info, inspect.Metadata):
        return fold_keywords(value, info.type)
    if isinstance(info, inspect.UnionType):
        return fold_keywords(value, info.types[0])
    if isinstance(info, inspect.LiteralType) and isinstance(value, str) and value.lower() in info.values:
        return value.lower()
    if isinstance(info, inspect.DictType) and isinstance(value, dict):
        return {key: fold_keywords(inner, info.value_type) for key, inner in value.items()}
    if isinstance(info, inspect.StructType) and isinstance(value, dict):
        types = {field.name: field.type for field in info.fields}
        return {key: fold_keywords(inner, types[key]) if key in types else inner for key, inner in value.items()}
    return value
