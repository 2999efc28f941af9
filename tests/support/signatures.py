"""What a caller relies on in a function or class, in a form that JSON can hold."""

import inspect


def parameters_of(target):
    """In order. `*name` can only be given by name, and `name=` may be left out."""
    target = getattr(target, "fn", target)  # a Prefect flow
    if not callable(target) or (inspect.isclass(target) and issubclass(target, Exception)):
        return []
    return [
        "*" * (one.kind == one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in inspect.signature(target).parameters.values()
    ]


def broken_calls(released, now):
    """The parameters for which a call that was right for `released` is wrong `now`."""
    names, known = [one.strip("*=") for one in now], {one.strip("*=") for one in released}
    broken = [one for one, name in zip(now, names, strict=True) if name not in known and not one.endswith("=")]
    for place, old in enumerate(released):
        name = old.strip("*=")
        new = now[names.index(name)] if name in names else None
        moved = new and not old.startswith("*") and (new.startswith("*") or names.index(name) != place)
        if not new or moved or (old.endswith("=") and not new.endswith("=")):
            broken.append(old)
    return broken
