"""What the tests of gen, wave and diff share: writing scripts, and reading VCD and CSV with no help from segsim."""

import csv
import re
import shutil
import subprocess
import unittest
from fractions import Fraction

from harness import Case

needs_sigrok = unittest.skipUnless(shutil.which("sigrok-cli"), "sigrok-cli is not installed")
needs_gtkwave = unittest.skipUnless(shutil.which("vcd2fst"), "GTKWave is not installed")

PICOSECONDS = {"ps": 1, "ns": 10**3, "us": 10**6, "ms": 10**9, "s": 10**12}


class Vcd:
    """`changes[name]` lists (picoseconds, value), starting with the first value."""

    def __init__(self, text):
        head, body = text.split("$enddefinitions $end")
        count, unit = re.search(r"\$timescale\s+(\d+)\s*(\w+)", head).groups()
        self.timescale = int(count) * PICOSECONDS[unit]
        declared = re.findall(r"\$var (\w+) \d+ (\S+) (\S+)", head)
        self.kinds = {name: kind for kind, _, name in declared}
        self.changes = {name: [] for name in self.kinds}
        by_code = {code: self.changes[name] for _, code, name in declared}
        self.end = 0
        for line in body.split("\n"):
            if line.startswith("#"):
                self.end = int(line[1:]) * self.timescale
            elif line[:1] in ("r", "s"):
                value, code = line[1:].split()
                by_code[code].append((self.end, float(value) if line[0] == "r" else value))
            elif line[:1] in ("0", "1"):
                by_code[line[1:]].append((self.end, int(line[0])))

    def edges(self, name, level):
        return [time for time, value in self.changes[name][1:] if value == level]

    def at(self, name, time):
        return [value for when, value in self.changes[name] if when <= time][-1]


def read_csv(path):
    """Gives the exact times, and the volts by column."""
    with open(path, newline="", encoding="ascii") as file:
        rows = list(csv.DictReader(file))
    times = [Fraction(row["time_s"]) for row in rows]
    return times, {name: [float(row[name]) for row in rows] for name in rows[0] if name != "time_s"}


class ScriptCase(Case):
    def script(self, chip, body, name="test.script"):
        return self.write(name, f"segsim script 1\nchip {chip}\n{body}\n")

    def gen(self, chip, body, name="test.vcd"):
        self.segsim("gen", self.script(chip, body), "-o", name)
        return self.folder / name

    def vcd(self, chip, body):
        return Vcd(self.gen(chip, body).read_text())

    def sigrok(self, path, *arguments):
        done = subprocess.run(["sigrok-cli", "-i", path, *arguments], capture_output=True, text=True, check=True,
                              timeout=200)
        self.assertEqual(done.stderr, "")
        return done.stdout

    def rules(self, path, *options):
        """The errors and warnings of a check."""
        report = self.json("check", path, *options, status=None)
        return {finding["rule"]: finding for finding in report["findings"] if finding["severity"] != "note"}
