"""Scripts and `segsim gen`. The expected bits come from the datasheets' layouts, and sigrok decodes ours."""

import re
import subprocess

from harness import ROOT, main
from waveforms import ScriptCase, Vcd, needs_gtkwave, needs_sigrok

CHIPS = ["bu91510", "bu97520", "bu91530", "lc75805", "lc75853", "lc75823", "bu97950"]
RADIO = ROOT / "examples" / "scripts" / "radio.script"


def payload(length, *ones):
    """Bytes, LSB first, with ones at these positions."""
    return sum(1 << position for position in ones).to_bytes(length // 8, "little")


@needs_sigrok
class DecodedBySigrok(ScriptCase):
    def spi(self, path, selected, line="mosi", idle=0):
        decoder = (f"spi:clk=SCL:mosi=SDI:miso=SDO:cs=SCE:cs_polarity=active-{selected}:bitorder=lsb-first"
                   f":cpol={idle}:cpha={idle}")
        rows = self.sigrok(path, "-P", decoder, "-A", f"spi={line}-transfer").splitlines()
        return [data for data in (bytes.fromhex(row.split(":")[1]) for row in rows) if data]

    def i2c(self, path):
        rows = self.sigrok(path, "-P", "i2c:scl=SCL:sda=SDA", "-A", "i2c=addr-data").splitlines()
        short = {"Start": "S", "Start repeat": "Sr", "Stop": "P", "ACK": "+", "NACK": "-", "Write": "", "Read": ""}
        words = [row.split(": ", 1)[1] for row in rows]
        return " ".join(filter(None, (short.get(word, word[-2:]) for word in words)))

    def test_fields_and_display_bits_of_the_bu91530(self):
        body = "on D1 D120 D121 D341\nset KM=0 KM2=1 duty=1/4 FL=1 FC=0b0101 CT=8 W1=0x80 W9=1\nsend"
        for idle, level in enumerate(["low", "high"]):
            path = self.gen("bu91530", f"idle {level}\n{body}")
            self.assertEqual(self.spi(path, "low", idle=idle), [b"\x45"] * 4)
            self.assertEqual(self.spi(path, "high", idle=idle), [
                payload(152, 0, 119, 132, 137, 139, 142, 144),  # D1 D120 KM2 FL DT0 FC1 FC3
                payload(152, 0, 146, 151),  # D121 CT0 and DD=01
                payload(152, 115, 150),  # W11 and DD=10
                payload(152, 0, 149, 150, 151),  # D341 W98 and DD=11
            ])

    def test_raw_bytes_and_bits(self):
        path = self.gen("bu91530", "raw 82H 01 0xFF a5h 00*2 bits 1000 0*3 1 bytes 7E")
        self.assertEqual(self.spi(path, "low"), [b"\x82"])
        self.assertEqual(self.spi(path, "high"), [bytes.fromhex("01FFA50000817E")])

    def test_the_chip_answers_a_key_read_on_sdo(self):
        path = self.gen("bu91530", "idle high\nset KM=0\nsend\npress KD25 KD2 for 20ms\nread keys")
        self.assertEqual(self.spi(path, "low", idle=1)[-1], b"\x43")
        self.assertEqual(self.spi(path, "high", "miso", idle=1)[-1], payload(32, 1, 24))

    def test_the_start_sequence_of_the_bu97950_is_acknowledged(self):
        path = self.gen("bu97950", "set DISP=0 INV=0\nsend ICSET RESET=1, DISCTL, EVRSET 0, ADSET 0 data 81 7E\n"
                                   "send ICSET DISP=1")
        self.assertEqual(self.i2c(path), "S 3E + F2 + E2 + C0 + 00 + 81 + 7E + P S 3E + F1 + P")

    def test_a_register_read_and_a_device_that_is_not_there(self):
        path = self.gen("bu97950", "clock 400kHz\nsend EVRSET EVR=21\nread REG1\nraw 68H 00")
        self.assertEqual(self.i2c(path), "S 3E + D5 + P S 3E + A3 + Sr 3E + 15 - P S 68 - 00 - P")

    def test_a_refresh_of_the_bu97950(self):
        ram = " + ".join(["80", "01"] + ["00"] * 32 + ["FF"])
        path = self.gen("bu97950", "on COM0-SEG0 SEG1-COM7 SEG34\nsend")
        self.assertEqual(self.i2c(path), f"S 3E + E2 + C0 + F8 + 00 + {ram} + P S 3E + F5 + P")

    def test_no_stop(self):
        self.assertEqual(self.i2c(self.gen("bu97950", "fault no-stop\nraw 3E F1\nfault none\nraw 3E F0")),
                         "S 3E + F1 + Sr 3E + F0 + P")


class TheVcd(ScriptCase):
    def test_every_chip_takes_a_refresh_and_its_recording_replays_alike(self):
        for chip in CHIPS:
            with self.subTest(chip):
                script = self.script(chip, "VDD 4.8V\nrandom all\nsend\nwait 100ms")
                self.segsim("gen", script, "-o", "a.vcd")
                self.assertEqual(self.rules(script), {})
                state = self.json("state", script)
                self.assertTrue(any(segment["on"] for segment in state["segments"]))
                self.assertEqual(self.json("state", "a.vcd", "--chip", chip), state)
                self.assertEqual(self.segsim("gen", script).stdout, (self.folder / "a.vcd").read_text())

    @needs_gtkwave
    def test_gtkwave_reads_it(self):
        path = self.gen("lc75823", "VDD 4.6\nINH low\non all\nsend\nINH high\nwait 1ms")
        subprocess.run(["vcd2fst", path, self.folder / "a.fst"], check=True, capture_output=True)
        again = subprocess.run(["fst2vcd", self.folder / "a.fst"], check=True, capture_output=True, text=True)
        self.assertEqual(Vcd(again.stdout).changes, Vcd(path.read_text()).changes)

    def test_the_timescale_is_the_coarsest_that_is_exact(self):
        for timing, picoseconds in [("", 100000), ("timing tDS=120ns", 10000), ("timing tDS=119999ps", 1)]:
            self.assertEqual(self.vcd("lc75823", f"{timing}\nsend").timescale, picoseconds)

    def test_a_moved_key_request_is_told(self):
        done = self.segsim("gen", self.script("lc75853", "send\npress KD1 for 30ms"), "-o", "a.vcd")
        self.assertIn("moved to the nearest 100 ns", done.stderr)
        self.assertEqual(len(Vcd((self.folder / "a.vcd").read_text()).edges("SDO", 0)), 1)

    def test_waits_repeats_and_the_end(self):
        vcd = self.vcd("lc75823", "repeat 2\nrepeat 3\nwait 1ms\nINH low\nwait 1ms\nINH high\nend\nwait 4ms\nend\n"
                                  "repeat 0\nINH low\nend\nwait until 24h")
        self.assertEqual(vcd.edges("INH", 0), [ms * 10**9 for ms in (1, 3, 5, 11, 13, 15)])
        self.assertEqual(vcd.end, 86400 * 10**12)

    def test_an_external_clock_does_not_drift(self):
        vcd = self.vcd("bu91530", "wait 1ms\nOSC 300kHz duty 30%\nwait 100ms\nOSC off\nwait 1ms")
        rises, falls = vcd.edges("OSC", 1), vcd.edges("OSC", 0)
        self.assertEqual((len(rises), len(falls)), (30000, 30000))
        self.assertEqual((rises[0], rises[29997], falls[29997]), (10**9, 100990 * 10**6, 100991 * 10**6))

    def test_the_clock_rate(self):
        rises = self.vcd("lc75823", "clock 250 kHz\nraw 41 00").edges("SCL", 1)
        self.assertEqual({b - a for a, b in zip(rises[8:], rises[9:])}, {4 * 10**6})

    def test_a_seed_fixes_the_random_bits(self):
        def bits(seed):
            return self.json_lines("decode", self.script("lc75823", f"seed {seed}\nrandom all\nsend"))[0]["bytes"]

        self.assertEqual(bits(5), bits(5))
        self.assertNotEqual(bits(5), bits(6))
        self.assertAlmostEqual(sum(byte.bit_count() for byte in bits(5)), 78, delta=25)


class TimingAndFaults(ScriptCase):
    def assert_limits(self, chip, limits, before="", traffic="random all\nsend\nsend"):
        for name, nanoseconds in limits.items():
            with self.subTest(chip=chip, rule=name, before=before):
                self.assertEqual(self.rules(self.script(chip, f"{before}\ntiming {name}={nanoseconds}ns\n{traffic}")), {})
                found = self.rules(self.script(chip, f"{before}\ntiming {name}=limit-1ns\n{traffic}"))
                self.assertEqual(list(found), [f"timing.{name}"])
                self.assertAlmostEqual(found[f"timing.{name}"]["measured"] * 1e9, nanoseconds - 1)

    def test_each_interval_of_the_three_wire_bus(self):
        common = {"tDS": 120, "tDH": 120, "tCHW": 120, "tCLW": 120, "tCCYC": 320, "tCH": 120}
        self.assert_limits("bu97520", {**common, "tCS": 120}, "idle low")
        self.assert_limits("bu97520", {**common, "tCP": 120}, "idle high")
        self.assert_limits("bu97520", {"tC": 10000}, "INH low", "send\nINH high")
        for idle in ("low", "high"):
            self.assert_limits("bu97520", {"tCLWR": 1600}, f"idle {idle}", "set KM=0\nsend\npress 1 for 20ms\nread keys")

    def test_each_interval_of_i2c(self):
        limits = {"tSCYC": 2500, "tSHW": 600, "tSLW": 1300, "tSDS": 200, "tBUF": 1300, "tHD_STA": 600,
                  "tSU_STA": 600, "tSU_STO": 600}
        self.assert_limits("bu97950", limits, traffic="random all\nsend\nread REG2")

    def test_setup_and_hold_can_both_be_exact(self):
        found = self.rules(self.script("lc75823", "timing tDS=99ns tDH=98ns\non D5\nsend"))
        self.assertEqual({rule: round(finding["measured"] * 1e9) for rule, finding in found.items()},
                         {"timing.tDS": 99, "timing.tDH": 98})
        state = self.json("state", self.script("lc75823", "timing tDS=limit tDH=limit\non D5\nsend"))
        self.assertEqual([(s["seg"], s["com"]) for s in state["segments"] if s["on"]], [("S2", "COM2")])

    def test_faults_change_the_address_or_the_length(self):
        for fault, address, bits in [("short", 0x45, 151), ("long 8", 0x45, 160), ("address-msb-first", 0xA2, 152),
                                     ("nibbles-swapped", 0x54, 152), ("msb-first", 0xA2, 152)]:
            script = self.script("bu91530", f"fault {fault}\nsend DD=01\nfault none\nsend DD=01")
            self.assertEqual([(t["address"], t["bits"]) for t in self.json_lines("decode", script)],
                             [(address, bits), (0x45, 152)])

    def test_faults_of_the_wiring_and_the_spi_mode(self):
        good, inverted, swapped, selected, late = (
            self.vcd("lc75823", f"fault {fault}\non D1\nsend")
            for fault in ("none", "sce-inverted", "swap SCL SDI", "chip-select", "clock-phase"))
        self.assertEqual(inverted.changes["SCE"], [(time, 1 - level) for time, level in good.changes["SCE"]])
        self.assertEqual((swapped.changes["SCL"], swapped.changes["SDI"]), (good.changes["SDI"], good.changes["SCL"]))
        self.assertLess(selected.edges("SCE", 1)[0], selected.edges("SCL", 1)[0])
        self.assertLessEqual({time - 10000 for time, _ in late.changes["SDI"][1:]}, set(late.edges("SCL", 1)))

    def test_the_habits_of_i2c_firmware_do_no_harm(self):
        for fault in ("no-stop", "stop-first", "ack-held"):
            state = self.json("state", self.script("bu97950", f"fault {fault}\non COM3-SEG9\nsend"))
            self.assertEqual([(s["seg"], s["com"]) for s in state["segments"] if s["on"]], [("SEG9", "COM3")])

    def test_a_script_that_waits_chooses_its_own_start(self):
        self.assertIn("power.too-early", self.rules(self.script("bu97950", "wait 10us\nsend")))


class WithAPanel(ScriptCase):
    def test_text_sets_the_bits_that_the_real_radio_sent(self):
        script = self.script("lc75853", 'panel toyota-86120\ntext main "BAS 0"\ntext main "87.9"\non FM\nsend')
        sent = " ".join(bits for line in self.json_lines("decode", script) for bits in line["display"].values())
        self.assertEqual([int(bit[1:]) for bit in sent.split()],
                         [29, 31, 32, 33, 35, 36, 37, 39, 40, 42, 47, 48, 49, 51, 53, 55, 57, 104])

    def test_the_examples_are_free_of_errors(self):
        examples = sorted(RADIO.parent.glob("*.script"))
        self.assertIn(RADIO, examples)
        for example in examples:
            self.assertEqual(self.rules(example), {}, example)

    def test_the_script_in_the_help_runs(self):
        text = re.search(r"  segsim script 1\n.*?\n\n", self.segsim("gen", "--help").stdout, re.S).group()
        self.assertIn("$enddefinitions", self.segsim("gen", "-", input=text).stdout)

    def test_paths_start_from_the_script_and_options_win(self):
        self.write("board/mine.json", self.segsim("chips", "lc75823", "--json").stdout.replace("41H", "51H"))
        script = self.script("mine.json", "send", "board/a.script")
        self.assertEqual(self.json_lines("decode", script)[0]["address"], 0x51)
        self.assertEqual(self.json_lines("decode", script, "--chip", "lc75823")[0]["address"], 0x41)

    def test_any_encoding_any_name_and_standard_input(self):
        text = "# Größe\n" + RADIO.read_text()
        forms = [text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"), text.encode("cp1252"),
                 text.replace("\n", "\r\n").encode(), text.replace("\n", "\r").encode(), text.upper().encode(),
                 text.replace('"87.9"', "“87.9”").replace(" ", "\u00a0").encode()]
        for form in forms:
            self.assertEqual(self.json("state", self.write("capture.vcd", form))["fields"]["main"], "87.9")
        self.assertEqual(self.json("state", "-", input=text)["fields"]["main"], "87.9")

    def test_info(self):
        info = self.json("info", self.script("lc75823", "raw 41 00\nwait until 2s"))
        self.assertEqual((info["format"], info["duration_s"]), ("script", 2))
        self.assertEqual({c["name"]: c["edges"] for c in info["channels"]}, {"SCE": 2, "SCL": 32, "SDI": 4})


class Refusals(ScriptCase):
    def test_each_names_the_line_and_the_cause(self):
        for chip, body, *words in [
            ("bu91530", "repaet 2", ":3:", "did you mean repeat"),
            ("bu91530", "FC=3", "begin with set"),
            ("bu91530", "\nset FCC=1", ":4:", "did you mean FC"),
            ("bu91530", "set FC=16", "0 to 15"),
            ("bu91530", "set FC=0101", "0b0101"),
            ("bu91530", "set duty=1/2", "no 1/2 duty"),
            ("lc75805", "set duty=1/4 bias=1/2", "no 1/2 bias at 1/4 duty"),
            ("bu91530", "on D400", "D360"),
            ("bu91530", "on COM5-S1", "no segment COM5-S1"),
            ("bu91530", "on D9..D1", "rising range"),
            ("bu91530", "on FM", "no segment 'FM'"),
            ("bu91530", 'text main "1"', "needs a panel"),
            ("bu91530", "send DD=02", "DD=00, DD=01, DD=10, DD=11"),
            ("bu91530", "raw 45 123", "'123' is not a byte"),
            ("bu91530", "raw 45 00*99999999999", "32768 bits"),
            ("bu91530", "wait 10", "unit"),
            ("bu91530", "wait 1,5ms", "not a time"),
            ("bu91530", "wait -1ms", "negative"),
            ("bu91530", "wait 2s\nwait until 1s", ":4:", "too late"),
            ("bu91530", "INH low", "no INH pin"),
            ("bu91530", "timing tDS=2us\nsend", ":4:", "lower the clock"),
            ("bu91530", "fault no-stop", "I2C"),
            ("bu91530", "repeat 2\nsend", ":3:", "no end"),
            ("bu91530", "end", "no repeat"),
            ("bu91530", "send\nchip bu97520", "before all other"),
            ("lc75823", "read keys", "no keys"),
            ("bu97950", "raw 7CH 00", "3EH"),
            ("bu97950", "send ADSET 64", "0 to 63"),
        ]:
            with self.subTest(body):
                self.refused(["gen", self.script(chip, body), "-o", "a.vcd"], "test.script:", *words)
                self.assertEqual([path.name for path in self.folder.iterdir()], ["test.script"])

    def test_runaways(self):
        for body, cause in [("repeat 1000000000\nend", "too often"), ("repeat 99999\n" * 3 + "end\n" * 3, "too often"),
                            ("repeat 1\n" * 17, "nested"), ("repeat 30\nwait 24h\nend", "23 days"),
                            ("OSC 600kHz\nwait 24h", "billion edges")]:
            self.refused(["state", self.script("bu91530", body)], "test.script:", cause)

    def test_the_first_lines(self):
        self.refused(["state", self.write("a", "chip bu91530\nsend\n")], "a:1:", "segsim script 1")
        self.refused(["state", self.write("a", "segsim script 2\n")], "a:1:", "version 2")
        self.refused(["state", self.write("a", "segsim script 1\nsend\n")], "--chip")
        self.refused(["state", self.script("nowhere.json", "send")], "test.script", "nowhere.json")
        self.refused(["gen", self.write("a", "")], "segsim script 1")
        self.refused(["gen", "missing"], "missing")


if __name__ == "__main__":
    main()
