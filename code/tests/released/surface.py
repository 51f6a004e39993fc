"""Describes what a release offers to programs. Run at a release's commit, it prints the JSON that is kept beside it."""

import dataclasses
import importlib
import inspect
import json
import pkgutil


def arguments(function):
    """As in a signature, but `name=` for any default, and `*name` for a keyword-only one."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    marks = {
        inspect.Parameter.KEYWORD_ONLY: "*",
        inspect.Parameter.VAR_POSITIONAL: "+",
        inspect.Parameter.VAR_KEYWORD: "++",
    }
    return [marks.get(each.kind, "") + each.name + "=" * (each.default is not each.empty) for each in parameters]


def describe(name, value):
    """Dotted name -> arguments, or None for what is not called: of a value, and of a class's public members."""
    ours = getattr(value, "__module__", "").startswith("harepro") and callable(value)
    found = {name: " ".join(arguments(value)) if ours else None}
    if ours and inspect.isclass(value):
        fields = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        members = {each for base in value.__mro__ if base.__module__.startswith("harepro") for each in vars(base)}
        for member in sorted(each for each in {*members, *fields} if not each.startswith("_")):
            method = getattr(value, member, None)
            called = inspect.isfunction(method) or inspect.ismethod(method)
            found[f"{name}.{member}"] = " ".join(arguments(method)) if called else None
    return found


def step_names(paper):
    """Those that `harepro list` shows, and the exhibits'."""
    return [name for name in paper.plan("max").steps if not name.startswith("results ")]


if __name__ == "__main__":
    import harepro
    from harepro import papers

    found = [
        each.name for each in pkgutil.walk_packages(harepro.__path__, "harepro.") if each.name != "harepro.__main__"
    ]
    modules = [harepro, *map(importlib.import_module, found)]
    names = {
        module.__name__: {key: value for name in public for key, value in describe(name, getattr(module, name)).items()}
        for module in modules
        if (public := getattr(module, "__all__", ()))
    }
    steps = {paper.key: step_names(paper) for paper in papers.load_all()}
    print(json.dumps({"names": names, "steps": steps}, indent=0, ensure_ascii=False))
