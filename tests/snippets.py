"""Write the C++ and Python snippets of the README and the manual as programs, and list them. Usage: snippets.py FOLDER

A C++ block with its own main is one program. The other blocks of a page continue each other, and form one program.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def programs(page: Path) -> dict[str, str]:
    whole = [block for block in blocks(page, "cpp") if "int main(" in block]
    lines = "".join(block for block in blocks(page, "cpp") if block not in whole).splitlines()
    if lines:
        includes = [line for line in lines if line.startswith("#include")]
        whole.append("\n".join([*includes, "int main() {", *(line for line in lines if line not in includes), "}\n"]))
    result = {f"{page.stem}_{number}.cpp": text for number, text in enumerate(whole, 1)}
    if python := blocks(page, "python"):
        result[f"{page.stem}_1.py"] = "".join(python)  # as bilby.py, it would hide the package
    return result


if __name__ == "__main__":
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        for name, text in programs(page).items():
            path = Path(sys.argv[1]) / name
            path.write_text(text)
            print(path)
