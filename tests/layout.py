"""Check that includes point downward, and that a file's name occurs once or as a public header and its twin."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1] / "include" / "eccmodes"
ROOMS = [
    *(f"numerics/{room}" for room in ("base", "approximation", "special", "sums", "hansen")),
    "types",
    *(f"formulas/{room}" for room in ("orbit", "amplitudes", "rates", "merger")),
    *(f"engine/{room}" for room in ("input", "orbit", "amplitudes", "selection", "inspiral", "merger")),
    *(f"engine/strain/{room}" for room in ("terms", "stationary", "sampled", "outputs")),
    ".",
]


def height(path: Path) -> int:
    return ROOMS.index(path.resolve().parent.relative_to(ROOT).as_posix())


def faults() -> Iterator[str]:
    namesakes = defaultdict(list)
    for path in sorted(ROOT.rglob("*.hpp")):
        namesakes[path.name].append(path)
        for included in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            if height(path.parent / included) > height(path):
                yield f"{path} includes {included}, which lies above it"
    for paths in namesakes.values():
        floors = [path.relative_to(ROOT).parts[0] for path in paths if path.parent != ROOT]
        if len(paths) > 1 and floors != ["engine"]:
            yield f"one name for {', '.join(map(str, paths))}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
