"""The designer's page in a real browser, used by what a person sees on it."""

import io
import json
import re
import shlex
import subprocess
import sys
import zipfile
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path

import shapely
from PIL import Image
from playwright.sync_api import expect

from quasitile.cli import main

# -P keeps this folder off the path, since its modules would hide others of the same names.
COMMAND = (sys.executable, "-P", str(Path(__file__).with_name("quick.py")))
PATIENCE = 180_000  # milliseconds; only a test that is about to fail waits so long
expect.set_options(timeout=PATIENCE)


@contextmanager
def served(folder, *arguments, command=COMMAND, **more):
    words = [*command, "design", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, text=True, **more) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


class Designer:
    def __init__(self, browser, address, folder, width=1280, command=COMMAND):
        self.page = browser.new_page(viewport={"width": width, "height": 860})
        self.page.set_default_timeout(PATIENCE)
        self.address, self.folder, self.command, self.complaints = address, folder, command, []

    def __enter__(self):
        page, note = self.page, self.complaints.append
        page.on("console", lambda message: note(message.text) if message.type == "error" else None)
        page.on("pageerror", note)
        page.on("request", lambda r: r.url.startswith(self.address) or note(r.url))
        page.goto(self.address)
        self.says("whole")
        return self

    def __exit__(self, *_):
        self.page.close()
        assert not self.complaints

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def enter(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def open_more(self):
        self.page.get_by_text("More about").click()

    def command_words(self):
        return shlex.split(self.page.locator("#command").inner_text())

    def says(self, text):
        expect(self.page.locator("#facts")).to_contain_text(text)

    def drop(self, name, data):
        files = self.page.evaluate_handle(
            """([name, bytes]) => {
                const files = new DataTransfer();
                files.items.add(new File([new Uint8Array(bytes)], name));
                return files;
            }""",
            [name, list(data)],
        )
        self.page.dispatch_event("body", "drop", {"dataTransfer": files})

    def place_of(self, x, y):
        """On the screen, of a point on the stage."""
        return self.page.evaluate(
            """async (point) => {
                const { view } = await import("./stage/stage.js");
                await new Promise(requestAnimationFrame);
                const box = document.querySelector("#canvas").getBoundingClientRect();
                const [x, y] = view.toPixels(point);
                return [box.left + x, box.top + y];
            }""",
            [x, y],
        )

    def click(self, x, y):
        self.page.mouse.click(*self.place_of(x, y))

    def drag(self, start, end):
        start, end = self.place_of(*start), self.place_of(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def colour_at(self, x, y):
        x, y = self.place_of(x, y)
        shot = self.page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
        return "#" + bytes(Image.open(io.BytesIO(shot)).getpixel((0, 0))[:3]).hex()

    def _repeat(self, words, folder):
        if self.command != COMMAND:
            subprocess.run([*self.command, *words], cwd=folder, check=True, capture_output=True)
            return
        # This process already has the same Quasitile loaded.
        with chdir(folder), redirect_stdout(io.StringIO()):
            assert main(words) == 0

    def download(self, is_repeated=True):
        """Returns the job's record, once its command has written the same files."""
        self.page.wait_for_timeout(600)  # for the search that follows a change of room
        self.button("Download").click()
        with self.page.expect_download(timeout=PATIENCE) as found:
            self.page.get_by_role("link", name="Download the job").click(timeout=PATIENCE)
        folder = self.folder / f"job-{len(list(self.folder.glob('job-*')))}"
        zipfile.ZipFile(found.value.path()).extractall(folder)
        text, record = (
            (folder / "command.txt").read_text(),
            json.loads((folder / "floor.json").read_text()),
        )
        assert re.fullmatch(r"quasitile floor .* -o again\n", text)
        expect(self.page.locator("#command")).to_have_text(text.strip())
        if is_repeated:
            self._repeat(shlex.split(text)[1:], folder)
            for name in record["files"]:
                assert (folder / name).read_bytes() == (folder / "again" / name).read_bytes(), name
            assert_same_record(folder)
        return record


def assert_same_record(folder):
    """The two floor.json files are equal, but for the folder's name in one kind of command.

    For a family of the user's own, or a room too intricate to type, the record's own command reads
    a file in the job's inputs. It names that file from where the job was run, so in the repeated
    job the path starts with "again/".
    """
    first = (folder / "floor.json").read_bytes()
    if (folder / "inputs").is_dir():
        assert first.count(b"--like inputs/") == 1
        first = first.replace(b"--like inputs/", b"--like again/inputs/")
    assert first == (folder / "again/floor.json").read_bytes()


def room_in(record):
    return shapely.Polygon(record["room"]["outer"], record["room"]["holes"])
