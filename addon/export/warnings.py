"""What an export could not carry over, and where in the file it is."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Record:
    message: str
    object: str = ""
    material: str = ""
    node: str = ""

    def __str__(self) -> str:
        places = {"object": self.object, "material": self.material, "node": self.node}
        where = ", ".join(f'{kind} "{name}"' for kind, name in places.items() if name)
        return f"{where[0].upper()}{where[1:]}: {self.message}" if where else self.message


class Warnings:
    """Records in the order that they were added, each once."""

    def __init__(self) -> None:
        self._records: dict[Record, None] = {}

    def add(self, message: str, *, object: str = "", material: str = "", node: str = "") -> None:
        self._records[Record(message, object, material, node)] = None

    def extend(self, records: Iterable[Record]) -> None:
        self._records.update(dict.fromkeys(records))

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)
