"""Open every page of the built site in Chromium, and fail on whatever looks broken. Usage: visit.py SITE"""

import shutil
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Route, sync_playwright

BROKEN = """() => [
  ...[...document.images].filter(x => !x.naturalWidth).map(x => `the image ${x.src}`),
  ...[...document.querySelectorAll(".arithmatex")].filter(x => !x.querySelector(".katex")).map(x => x.textContent),
  ...(document.querySelector("article").innerText.match(/.*\\$.*\\\\.*/g) ?? []).map(x => `raw TeX in ${x}`),
]"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def main(site: Path) -> None:
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=str(site)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address, faults, equations = f"http://127.0.0.1:{server.server_port}/", [], 0
    pages = sorted(path.name for path in site.glob("*.html") if path.name != "404.html")

    def refuse(route: Route) -> None:
        faults.append(f"{route.request.url} is not part of the site")
        route.abort()

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("response", lambda response: faults.extend([f"{response.url} is missing"] * (response.status >= 400)))
        page.route(lambda url: not url.startswith(address), refuse)
        for name in pages:
            page.goto(address + name)
            faults += [f"{name}: {fault}" for fault in page.evaluate(BROKEN)]
            equations += page.locator(".katex").count()
        page.goto(address + "python.html")
        if not page.locator("h3#coalesce").count() or not equations:
            faults.append("the Python reference or the equations are missing")
    print(f"{len(pages)} pages, with {equations} equations")
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
