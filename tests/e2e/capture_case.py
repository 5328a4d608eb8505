"""What the tests of captures share."""

import json

from harness import Case
from traffic import ccb, lc75853_refresh

SENT = lc75853_refresh()
ROWS = ccb(SENT)


class CaptureCase(Case):
    def info(self, content, *options, name="capture"):
        return self.json("info", self.write(name, content), *options)

    def edges(self, content, *options):
        return {channel["name"]: channel["edges"] for channel in self.info(content, *options)["channels"]}

    def decoded(self, path, *options, **keywords):
        return self.json_lines("decode", path, *options, status=None, **keywords)

    def assert_carries_refresh(self, content, *options, shift=0.0, slack=1e-9):
        """The capture must give the transfers of ROWS: the same bits, at the same times."""
        path = self.write("capture", content) if isinstance(content, (str, bytes)) else content
        done = self.segsim("decode", path, "--json", *options)
        transfers = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertEqual([(t["address"], t["bits"], t["verdict"]) for t in transfers], [(0x42, 56, "accepted")] * 3)
        opened = [b[0] for a, b in zip(ROWS, ROWS[1:]) if b[1][0] > a[1][0]]
        for transfer, (_, bits), time in zip(transfers, SENT, opened):
            data = sum(bit << i for i, bit in enumerate(bits)).to_bytes(7, "little")
            self.assertEqual(bytes(transfer["bytes"]), data)
            self.assertAlmostEqual(transfer["time_s"], time / 1e9 + shift, delta=slack)
        return done.stderr

    def assert_refuses(self, content, *words, options=(), name="bad-file", command="info"):
        self.refused([command, self.write(name, content), *options], name, *words)
