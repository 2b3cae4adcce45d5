"""Parsing JSON that may be faulty or hostile."""

import json
import re
from itertools import accumulate

from simulate._support.errors import InputError
from simulate._support.text import MAX_NESTING

_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(text: str, source: str) -> object:
    """The value of a JSON text. Deep nesting and repeated keys are refused."""
    if comments := re.match(r"(?:\s*(?://|#).*)+", text):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    _check_json_nesting(text, source)
    try:
        value: object = json.loads(text, object_pairs_hook=lambda pairs: _object(pairs, source))
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(value, ensure_ascii=False).encode()  # Half a character cannot be printed.
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: not valid JSON "
            f"({problem[0].lower()}{problem[1:]}); correct it there, or save the file again"
        ) from None
    except UnicodeEncodeError:
        raise InputError(f"{source}: a \\u escape is half a character; correct it") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{source}: a number has thousands of digits; shorten it") from None
    return value


def _object(pairs: list[tuple[str, object]], source: str) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = next(key for key, _ in pairs if members.pop(key, pairs) is pairs)
        raise InputError(f"{source}: an object has the key {repeated[:40]!r} twice; keep one")
    return members


def _check_json_nesting(text: str, source: str) -> None:
    brackets = _JSON_STRING.sub("", text).encode(errors="replace").translate(None, _NOT_BRACKETS)
    steps = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
    if MAX_NESTING + 1 in accumulate(map(steps.__getitem__, brackets)):
        raise InputError(
            f"{source}: is nested deeper than the limit of {MAX_NESTING} levels; flatten it"
        )
