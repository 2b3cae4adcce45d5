"""The library's advice names Python's keywords. On the command line it must name the flags."""

import re

_FLAGS = {
    "logical=": "--logical",
    "sites=": "--site",
    "input_qubits=": "--input-qubits",
    "output_qubits=": "--output-qubits",
    "up_to_local_cliffords=True": "--up-to-local-cliffords",
}
# A user's own text stands in quotes, so it does not match.
_KEYWORD = re.compile(rf"(?<=[ (])(?:{'|'.join(_FLAGS)})(?=[ ;.,)]|$)")


def with_flags(message: str) -> str:
    """The message as a user of the command line needs it."""
    return _KEYWORD.sub(lambda keyword: _FLAGS[keyword[0]], message)
