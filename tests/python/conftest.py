"""The scripts of docs/derivation are tested, and lend the tests their mismatch."""

import sys
from pathlib import Path

DERIVATION = Path(__file__).parents[2] / "docs" / "derivation"
sys.path += [str(DERIVATION), str(DERIVATION / "merger")]
