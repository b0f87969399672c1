"""The docstrings under the keys of a settings class.

Pydantic can read them as each class is made, but that slows every start, and only the schema needs them.
"""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise


def key_descriptions(settings: type) -> dict[str, str]:
    """Each described attribute of a class and its bases, with its description."""
    return {name: text for base in reversed(settings.__mro__) for name, text in _own_descriptions(base).items()}


@cache
def _own_descriptions(settings: type) -> dict[str, str]:
    if settings.__module__.partition(".")[0] in ("builtins", "pydantic"):
        return {}
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(settings))).body
    except OSError:
        return {}  # a class made by `create_model` has no source
    descriptions = {}
    for lines in pairwise(ast.iter_child_nodes(definition)):
        match lines:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                descriptions[name] = inspect.cleandoc(text)
    return descriptions
