"""Install the committed project in a clean environment elsewhere, and run an auction in it.

Usage: python3 .ci/check_install.py wheel|git
"""

import re
import subprocess
import sys
import venv
from http.cookiejar import CookieJar
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parent.parent


def install(how: str, folder: Path) -> Path:
    venv.create(folder / "venv", with_pip=True)
    pip, source = [folder / "venv/bin/pip", "--quiet"], f"git+{ROOT.as_uri()}"
    if how == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", folder, ROOT], check=True)
        source = str(next(folder.glob("*.whl")))
    subprocess.run([*pip, "install", "-c", ROOT / "constraints.txt", source], check=True)
    return folder / "venv/bin/homphieu"


def check(printed: str) -> None:
    address = re.findall(r"is at (\S+)/", printed)[0]
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def fetch(path: str, **posted: str) -> bytes:
        return browser.open(address + path, urlencode(posted).encode() or None, timeout=60).read()

    page = fetch("/staff/sign-in").decode()
    assert "Đăng nhập" in page, "the translations are missing"
    for file in re.findall(r'"(/static/[^"]+)"', page):
        fetch(file)
    fetch("/static/vendor/be-vietnam-pro/be-vietnam-pro-vietnamese-400-normal.woff2")
    token = re.findall(r'name="csrf_token" value="([^"]+)', page)[0]
    password = re.findall(r"council +(\S+)", printed)[0]
    fetch("/staff/sign-in", csrf_token=token, username="council", password=password)
    minutes = fetch("/staff/offerings/1/minutes.pdf")
    assert minutes.startswith(b"%PDF") and b"Tinos" in minutes, "the minutes are no PDF in Tinos"


def main(how: str) -> None:
    with TemporaryDirectory() as name:
        command = [install(how, Path(name)), "demo", "--port", "0", "--until", "published"]
        with subprocess.Popen(command, cwd=name, stdout=subprocess.PIPE, encoding="utf-8") as demo:
            try:
                printed = ""
                for line in demo.stdout or ():
                    printed += line
                    if "Ctrl+C" in line:
                        break
                check(printed)
            finally:
                demo.terminate()
    print(f"Installed by {how}, the demo ran through to its minutes.")


if __name__ == "__main__":
    main(sys.argv[1])
