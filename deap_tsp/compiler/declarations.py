"""What the decorators have marked, for a back end to tell Numba of when it next compiles."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Declared(NamedTuple):
    function: Any  # what a kernel calls
    is_inlined: bool = False

    def source_for(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """The function to compile, given Numba's types of the arguments."""
        if hasattr(self.function, "versions"):
            return self.function.version_for(arguments[0].instance_class)
        return self.function


new_functions: list[Declared] = []
new_classes: list[type] = []
