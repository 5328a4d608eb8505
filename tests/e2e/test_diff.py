"""`segsim diff`: content counts, and timing does not."""

from harness import CAPTURES, main, needs_captures
from waveforms import ScriptCase


class Diff(ScriptCase):
    def pair(self, a, b, chip="bu91530"):
        return self.script(chip, a, "a.script"), self.script(chip, b, "b.script")

    def differences(self, a, b, *options, chip="bu91530"):
        result = self.json("diff", *self.pair(a, b, chip), *options, status=1)
        return result["alike"], [tuple(item.values()) for item in result["differences"]]

    def test_timing_makes_no_difference(self):
        slow = self.gen("bu91530", "clock 50kHz\nidle high\nrandom all\nsend DD=00\nwait 1s\nsend")
        fast = self.script("bu91530", "timing tDS=limit-1ns\nrandom all\nsend DD=00\nsend")
        self.assertEqual(self.segsim("diff", slow, fast).stdout, "no difference in 5 transfers\n")

    def test_the_first_unlike_transfer_is_given_field_by_field(self):
        self.assertEqual(self.differences("send\nsend\nset CT=9\nsend", "send\non D125\nset PF=3\nsend\nsend"), (5, [
            ("D125", "COM1-S32", "0", "1"), ("PF", "0 (PWM rate fosc/4096)", "3 (PWM rate fosc/3328)")]))

    def test_the_text_gives_both_places_and_the_panels_name(self):
        a, b = self.pair("wait 1s\nsend", "wait 2s\non FM\nsend", "lc75853")
        text = self.segsim("diff", a, b, "--panel", "toyota-86120", status=1).stdout
        self.assertRegex(text, r"transfer 3, from bit 3 of byte 2.*\n  A: .*a.script at 1.0.*DD=10.*\n  B: .* at 2.0")
        self.assertIn("D104 (COM2-S35, FM): 0 in A, 1 in B", text)

    def test_length_order_and_fixed_bits(self):
        self.assertEqual(self.differences("send", "fault long\nsend"), (0, [("length", "152 bits", "153 bits")]))
        self.assertEqual(self.differences("send", "send DD=00 DD=10"), (1, [("kind", "DD=01", "DD=10")]))
        self.assertEqual(self.differences("raw 45 00*19", "raw 45 00*15 02 00*3"), (0, [("byte 15", "00H", "02H")]))

    def test_one_input_goes_on(self):
        result = self.json("diff", *self.pair("send", "send\nsend"), status=1)
        self.assertEqual((result["same"], result["alike"], result["a"]["transfer"]), (False, 4, None))
        self.assertEqual(result["b"]["transfer"]["kind"], "DD=00")

    def test_repeats_can_be_skipped_but_not_changes(self):
        once, often = "send\non D1\nsend\noff D1\nsend", "send\nsend\non D1\nrepeat 9\nsend\nend\n"
        self.segsim("diff", *self.pair(once, often + "off D1\nsend DD=00"), "--skip-repeats")
        self.assertEqual(self.differences(once, often, "--skip-repeats"), (5, []))

    def test_a_write_that_undoes_another_is_no_repeat(self):
        on, off = "send ICSET DISP=1\n", "send ICSET DISP=0\n"
        self.assertEqual(self.differences(on + off + on, on + off, "--skip-repeats", chip="bu97950"), (2, []))
        self.segsim("diff", *self.pair("send\nsend\nsend", "send", "bu97950"), "--skip-repeats")

    def test_key_reads_are_compared_by_their_keys(self):
        a, b = (f"set KM=0\nsend\npress {key} for 20ms\nread keys" for key in ("KD1", "KD7"))
        self.assertEqual(self.differences(a, b), (4, [("keys", "KD1", "KD7")]))
        self.segsim("diff", *self.pair(a, b), "--skip-reads")
        self.segsim("diff", self.gen("bu91530", a + " 40 clocks"), self.script("bu91530", a))

    def test_other_devices_are_left_out_unless_asked_for(self):
        a, b = "raw 82 01\nsend", "raw 81 01\nsend"
        self.assertIn("left out of B: 1 transfer for other addresses", self.segsim("diff", *self.pair(a, b)).stdout)
        self.assertEqual(self.differences(a, b, "--foreign"), (0, [("address", "82H", "81H")]))

    def test_a_capture_with_the_wrong_address_takes_the_others_chip(self):
        wrong = self.gen("bu91530", "fault nibbles-swapped\nsend")
        text = self.segsim("diff", wrong, self.script("bu91530", "send"), status=1).stdout
        self.assertIn("left out of A: 4 transfers for other addresses", text)

    def test_i2c_commands_and_ram(self):
        self.assertEqual(self.differences("send ADSET 34 data 00 00", "send ADSET 34 data 00 40", chip="bu97950"),
                         (0, [("RAM 00H bit 6", "COM1-SEG0", "0", "1")]))
        self.assertEqual(self.differences("send", "set EVR=10\nsend", chip="bu97950")[1][0][0], "EVRSET")
        self.assertEqual(self.differences("send ICSET", "send DISCTL", chip="bu97950"),
                         (0, [("field 1", "ICSET", "DISCTL")]))

    def test_each_capture_can_have_its_own_map(self):
        a = self.gen("lc75823", "on D3\nsend")
        b = self.write("b.vcd", a.read_text().replace("SCE", "x").replace("SCL", "y").replace("SDI", "z"))
        self.segsim("diff", a, b, "--chip", "lc75823", "--map", "SCE=SCE", "--map-b", "SCE=x,SCL=y,SDI=z")

    def test_nothing_to_compare_is_no_pass(self):
        self.refused(["diff", *self.pair("wait 1s", "wait 2s")], "a.script", "b.script", "transfer to compare")
        self.refused(["diff", self.script("bu91530", "send"), "missing.vcd"], "missing.vcd")

    @needs_captures
    def test_two_forms_of_the_real_capture(self):
        folder = CAPTURES / "lc75853"
        result = self.json("diff", folder / "startup.sr", folder / "startup.sal")
        self.assertEqual((result["same"], result["alike"]), (True, 920))


if __name__ == "__main__":
    main()
