"""The objects of a command's JSON, with their keys as attributes."""

import json
from typing import Any


class Record(dict[str, Any]):
    """A dictionary whose keys are also its attributes."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(key) from None


def records(text: str) -> Any:
    return json.loads(text, object_hook=Record)
