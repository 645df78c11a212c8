"""Write seobnr-v5.npz: a few signals of SEOBNRv5HM and SEOBNRv5EHM that no fit has seen. It needs pyseobnr.

Usage: from_seobnr.py FOLDER, where FOLDER holds the set "unseen" of docs/derivation/merger/references.py.
"""

import sys
from pathlib import Path

import numpy as np
from pyseobnr.generate_waveform import generate_modes_opt

MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3)]


def main(folder: Path) -> None:
    stored = {}
    for k, source in enumerate([(1.3, 0.6, -0.4, 0.024), (5.0, -0.7, 0.2, 0.027), (17.0, 0.85, 0.5, 0.029)]):
        t, modes = generate_modes_opt(
            *source, settings={"M": 50, "dt": 50 * 4.925490947641267e-6, "return_modes": MODES}
        )
        stored[f"circular_source_{k}"] = np.array([*source, t[0]])
        stored[f"circular_{k}"] = np.array([modes[f"{ell},{m}"][::2] for ell, m in MODES], np.complex64)
    for k, path in enumerate(sorted((folder / "unseen").glob("*.npz"))[:7]):
        data = np.load(path)
        stored[f"eccentric_source_{k}"] = np.array(
            [data[name] for name in ("q", "chi1", "chi2", "omega", "e", "anomaly", "first")]
        )
        stored[f"eccentric_{k}"] = data["modes"][0, ::3]
    np.savez_compressed(Path(__file__).with_name("seobnr-v5.npz"), allow_pickle=False, **stored)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
