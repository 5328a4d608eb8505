"""What the end-to-end tests share: running the command, a scratch folder, and the outside captures."""

import json
import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
SEGSIM = pathlib.Path(os.environ.get("SEGSIM", ROOT / "build" / "segsim")).resolve()
HAS_GUI = os.environ.get("SEGSIM_GUI", "1") == "1"
SANITIZED = os.environ.get("SEGSIM_SANITIZE") == "1"
CAPTURES = pathlib.Path(os.environ.get("SEGSIM_CAPTURES") or "/nonexistent").resolve()
os.environ.setdefault("LSAN_OPTIONS", f"suppressions='{ROOT / 'tests' / 'leaks.supp'}':print_suppressions=0")

needs_captures = unittest.skipUnless(CAPTURES.is_dir(), "SEGSIM_CAPTURES does not name a folder of outside captures")


class Case(unittest.TestCase):
    """Runs each test in a folder of its own."""

    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, content):
        """Saves bytes, text or a JSON value, and returns the path."""
        if not isinstance(content, (bytes, str)):
            content = json.dumps(content, indent=1)
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def segsim(self, *arguments, status=0, **options):
        """Runs the command and requires the exit status, unless that is None."""
        options = {"cwd": self.folder, "timeout": 300, "encoding": "utf-8", "errors": "replace", **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run([SEGSIM, *map(str, arguments)], capture_output=True, check=False, **options)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error:")
        if status is not None:
            self.assertEqual(done.returncode, status, f"{arguments}\n{done.stdout[-3000:]}\n{done.stderr}")
        return done

    def json(self, *arguments, **options):
        return json.loads(self.segsim(*arguments, "--json", **options).stdout)

    def json_lines(self, *arguments, **options):
        return [json.loads(line) for line in self.segsim(*arguments, "--json", **options).stdout.splitlines()]

    def refused(self, arguments, *words, **options):
        """Requires exit status 2 and a message with all the words."""
        message = self.segsim(*arguments, status=2, **options).stderr
        for word in words:
            self.assertIn(word, message)


def main():
    """Exits with 77, which CTest shows as skipped, when no test could run."""
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(77 if len(result.skipped) >= result.testsRun else 0)
