"""A 1998 Toyota tape deck and its LC75853N faceplate: segsim must see what the author of the capture saw."""

import csv

from harness import CAPTURES, Case, main, needs_captures

RADIO = CAPTURES / "lc75853"
STARTUP = [RADIO / "startup.sr", "--chip", "lc75853", "--panel", "toyota-86120"]
LIT_BITS = [29, 31, 32, 33, 35, 36, 37, 39, 40, 42, 47, 48, 49, 51, 53, 55, 57, 86, 87, 95, 101, 102, 104]
REQUESTS = [4.165678, 4.194262, 4.245313, 4.296591, 6.835925, 6.857460, 6.909508, 6.960565]
KEYS = ["--fosc", "38.85kHz", "--press", "KD25@4.149848s..4.32s", "--press", "KD20@6.820095s..6.98s"]


@needs_captures
class RealRadio(Case):
    def test_check_accepts_every_transfer(self):
        report = self.json("check", *STARTUP, "--strict")
        self.assertEqual([report["transfers"][verdict] for verdict in ("accepted", "rejected", "foreign")], [920, 0, 0])
        self.assertEqual(report["findings"], [])

    def test_decode_gives_the_listed_transfers_and_keys(self):
        with open(RADIO / "transfers.tsv", encoding="utf-8") as file:
            listed = list(csv.DictReader(file, delimiter="\t"))
        decoded = self.json_lines("decode", *STARTUP)
        self.assertEqual(len(decoded), len(listed))
        for seen, row in zip(decoded, listed):
            self.assertAlmostEqual(seen["time_s"], float(row["ce_rise_s"]), places=7)
            self.assertEqual(seen["address"], int(row["address"], 16))
            self.assertEqual(seen["bits"], int(row["clocks_while_ce_high"]))
            self.assertEqual(bytes(seen["bytes"]), bytes.fromhex(row["DI_bytes_lsb_first"]))
        self.assertEqual([seen["keys"] for seen in decoded if seen["read"]], 4 * [["KD25"]] + 4 * [["KD20"]])

    def test_a_blank_glass_has_its_reason(self):
        self.assertIn("sleep", self.json("state", *STARTUP, "--at", "2s")["blank_because"])
        self.assertIn("segments off", self.json("state", *STARTUP, "--at", "3s")["blank_because"])

    def test_the_display_reads_as_the_radio_did(self):
        state = self.json("state", *STARTUP, "--at", "5s")
        lit = [number for number, segment in enumerate(state["segments"], 1) if segment["on"]]
        self.assertEqual(lit, LIT_BITS)
        self.assertIsNone(state["blank_because"])
        self.assertEqual(state["fields"]["main"], "87.9")
        self.assertLessEqual({"FM", "CH"}, set(state["lit"]))
        self.assertEqual(self.json("state", *STARTUP, "--at", "7.5s")["fields"]["main"], "BAS 0")
        self.assertEqual(self.json("state", *STARTUP)["fields"]["main"], "BAS 1")

    def test_the_model_asks_for_keys_when_the_silicon_did(self):
        self.segsim("wave", *STARTUP, *KEYS, "--pins", "SCE,SDO", "-o", "sdo.csv")
        with open(self.folder / "sdo.csv", encoding="utf-8") as file:
            rows = [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]
        # SDO also falls when SCE does, if a request is waiting: only a fall on its own is a new request.
        asked = [now[0] for before, now in zip(rows, rows[1:]) if before[2] > now[2] and before[1] == now[1] == 0]
        self.assertEqual(len(asked), len(REQUESTS))
        for model, silicon in zip(asked, REQUESTS):
            self.assertAlmostEqual(model, silicon, delta=1e-4)

    def test_a_window_of_the_capture_says_that_it_starts_late(self):
        report = self.json("check", RADIO / "window.vcd", "--chip", "lc75853", "--strict")
        self.assertEqual([finding["rule"] for finding in report["findings"]], ["capture.unknown-state"])


@needs_captures
class RealI2c(Case):
    def test_other_devices_transfers_are_counted(self):
        for name, address, writes, reads in [("rtc_ds1307_200khz.sr", 0x68, 7, 7), ("bh1750_hresolutionmode.sr", 0x23, 5, 1)]:
            with self.subTest(name):
                decoded = self.json_lines("decode", CAPTURES / "formats" / name, "--chip", "bu97950")
                whole = [seen for seen in decoded if seen["verdict"] == "foreign"]
                self.assertEqual({seen["address"] for seen in whole}, {address})
                self.assertEqual([sum(seen["read"] == read for seen in whole) for read in (False, True)], [writes, reads])

    def test_a_capture_that_never_addresses_the_chip_is_an_error(self):
        report = self.json("check", CAPTURES / "formats" / "bh1750_hresolutionmode.sr", "--chip", "bu97950", status=1)
        self.assertEqual(report["transfers"]["foreign"], 6)
        self.assertIn("Nothing was sent to 3EH, but 23H was", report["findings"][0]["message"])


if __name__ == "__main__":
    main()
