"""The CAT048 and CAT034 that the daemon sends, as tshark reads them."""

import tshark
from harness import ProcessTest, aircraft, sim, station, surveillance

# At rest, 100 NM and 45 degrees from the site.
PARKED = ('{ address = "3C6586"; callsign = "TEST42"; mode_a = "7001"; latitude = 51.159624;'
          " longitude = 9.867482; flight_level = 350; speed_kt = 0; heading_deg = 0; end_s = 3; }")


class Outputs(ProcessTest):
    def dissect(self, output, prefix):
        """The records of one category, with names cut down to such as "020_TYP"."""
        records = [{name.removeprefix(prefix): values[0] for name, values in fields.items()
                    if name.startswith(prefix)} for fields in tshark.dissect(output.blocks)]
        return [record for record in records if record]

    def assert_fields(self, record, **expected):
        for name, value in expected.items():
            shown = record[name[1:]]
            if isinstance(value, tuple):
                self.assertAlmostEqual(float(shown), value[0], delta=value[1], msg=name)
            else:
                self.assertEqual(shown, value, name)

    def test_a_track_from_first_detection_to_end(self):
        output = self.udp()
        self.start(station() + sim(PARKED, aircraft("4B1234")) + surveillance(output.url))
        output.expect(48, where=lambda record: len(record["170"]) > 1 and record["170"][1] & 0x80)
        reports = self.dissect(output, "asterix.048_")
        parked = [report for report in reports if report["220_VALUE"] == "0x3c6586"]
        flying = [report for report in reports if report["220_VALUE"] == "0x4b1234"]

        self.assertEqual([report["020_TYP"] for report in parked[-4:]], ["5", "0", "0", "0"])
        self.assertEqual(len({report["161_TRN"] for report in parked}), 1)
        self.assert_fields(parked[-4], _010_SAC="0x14", _010_SIC="0x01", _020_SIM="1",
                           _040_RHO=(100, 0.004), _040_THETA=(45, 0.006), _070_V="0", _070_L="0",
                           _070_MODE3A=str(0o7001), _090_FL="350", _240_VALUE="TEST42  ",
                           _042_X=(70.6, 0.1), _042_Y=(70.6, 0.1), _200_GSP=(0, 0.0001),
                           _170_CNF="0", _170_RAD="2", _170_CDM="0", _230_COM="3")
        self.assert_fields(parked[-2], _070_L="1", _040_RHO=(100, 0.004))
        self.assert_fields(parked[-1], _170_TRE="1")
        self.assertFalse({"040_RHO", "042_X", "200_GSP"} & set(parked[-1]))
        self.assert_fields(flying[-1], _200_GSP=(450 / 3600, 0.0002), _200_HDG=(90, 0.1))

    def test_north_and_sectors(self):
        output = self.udp()
        self.start(station(latitude=-33.9, longitude=151.2) + sim() + surveillance(output.url))
        for _ in range(2):
            output.expect(34, 1)
        north, *sectors = self.dissect(output, "asterix.034_")[:33]

        self.assert_fields(north, _010_SAC="0x14", _000_VALUE="1", _041_VALUE="0.25",
                           _050_COM_NOGO="0", _060_MDS_CLU="0", _120_HGT="100",
                           _120_LAT=(-33.9, 0.0001), _120_LON=(151.2, 0.0001))
        for number, sector in enumerate(sectors):
            self.assert_fields(sector, _000_VALUE="2", _020_VALUE=(number * 11.25, 0))
            late_s = (float(sector["030_VALUE"]) - float(north["030_VALUE"]) + 1) % 86400 - 1
            self.assertAlmostEqual(late_s, number / 128, delta=2 / 128)
