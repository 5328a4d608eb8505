"""`segsim run --view`: what is reported and recorded when the window closes."""

import json
import shutil
import unittest

from firmware import BIT_BANGED, LC75823, FirmwareCase, rules
from harness import HAS_GUI, SEGSIM, main
from x11 import Window, xvfb


@unittest.skipUnless(HAS_GUI and shutil.which("Xvfb") and shutil.which("xdotool"), "needs the app, Xvfb and xdotool")
class Live(FirmwareCase):
    def watch(self, loop, *options):
        """Closes the window once the glass shows the first segment, which is the tuner's 1A."""
        self.write("sketch.ino", f"void setup() {{ lightFirstSegment(); }}\nvoid loop() {{ {loop} }}\n{BIT_BANGED}")
        command = [SEGSIM, "run", "sketch.ino", *LC75823, "--panel", "tuner", "--view", "--json", *options]
        with xvfb() as display, Window(display, command, self.folder) as window:
            window.wait_for_title("[?]")
            status, output, errors = window.quit()
        self.assertNotRegex(errors, "Sanitizer|runtime error:")
        return status, json.loads(output)

    def test_firmware_that_never_ends_is_judged_and_recorded_as_far_as_it_got(self):
        status, report = self.watch("while (true) {}", "--record", "bus.vcd")
        self.assertEqual((status, report["transfers"]["accepted"], report["findings"]), (0, 1, []))
        self.assertEqual(self.lit("bus.vcd", "lc75823"), [("S1", "COM3")])

    def test_a_crash_leaves_the_window_open_and_fails_the_run(self):
        status, report = self.watch("abort();")
        self.assertEqual((status, list(rules(report))), (1, ["firmware.crash"]))


if __name__ == "__main__":
    main()
