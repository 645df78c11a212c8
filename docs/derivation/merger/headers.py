"""Writes tables of whole numbers as a C++ header."""

import textwrap
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def constants(kind: str, **values: int) -> str:
    return "\n".join(f"inline constexpr {kind} {name} = {value};" for name, value in values.items())


def array(name: str, table: NDArray[np.int64]) -> str:
    """The rows follow each other."""
    kind = "std::int16_t" if abs(table).max() < 2**15 else "std::int32_t"
    assert abs(table).max() < 2**31, name
    numbers = textwrap.fill(" ".join(f"{x}," for x in table.flat), 180, break_on_hyphens=False).replace(" ", "")
    return f"inline constexpr std::array<{kind}, std::size_t{{{len(table)}}} * {table.shape[1]}> {name}{{\n{numbers}}};"


def write_header(path: Path, what: str, script: str, parts: list[str]) -> None:
    head = f"// {what}\n// docs/derivation/merger/{script} writes this file.\n#pragma once"
    opening = "#include <array>\n#include <cstdint>\n\nnamespace eccmodes::detail {\n\n// clang-format off"
    path.write_text("\n\n".join([head, opening, *parts, "// clang-format on", "}  // namespace eccmodes::detail\n"]))


def named_rows(rows: dict[str, NDArray[np.float64]]) -> str:
    """The text of eccentric_table.hpp."""
    lines = [
        f"      .{name:<4} = row({{{','.join(f'{round(x * 10**6):10}' for x in row)}}})," for name, row in rows.items()
    ]
    body = "\n".join(lines)
    return f"""\
// The numbers of eccentric_fit.hpp, fitted to SEOBNRv5EHM (Gamboa et al., arXiv:2412.12823) and to simulations of the
// SXS collaboration (Scheel et al., arXiv:2505.13378). docs/derivation/merger/fit_eccentric.py writes this file.
#pragma once

#include "eccentric_fit.hpp"

namespace eccmodes::detail {{
inline namespace ECCMODES_TARGET {{

template <class Real>
EccentricFit<Real> eccentric_fit(const Symbols<Real>& bodies) {{
  const FitRow<Real> row(bodies);
  // clang-format off
  return {{
{body}
  }};
  // clang-format on
}}

}}  // namespace ECCMODES_TARGET
}}  // namespace eccmodes::detail
"""
