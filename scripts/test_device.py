"""Tests of what device.py does with no tools: python3 -m unittest discover -s scripts"""
from __future__ import annotations

import struct
import unittest

from device_build import Failure
from device_image import join, verify
from device_pins import PackageSet

CORE, NET = 0x1549C856, 0x8EFB9944
SET = PackageSet("test", {"nanoFramework.CoreLibrary": "1.18.0", "nanoFramework.System.Net": "1.11.60"},
                 {"nanoFramework.CoreLibrary": CORE, "nanoFramework.System.Net": NET})


def assembly(checksum: int, marker: bytes = b"NFMRK1", bytecode: int = 3) -> bytes:
    """The interpreter's CLR_RECORD_ASSEMBLY, with every table empty but the bytecode."""
    starts = [124] * 14 + [124 + bytecode] * 2
    return struct.pack("<20sI16x16I20x", marker, checksum, *starts) + bytes(bytecode)


class VerifyTests(unittest.TestCase):
    def test_image_of_the_set_passes(self) -> None:
        self.assertEqual(3, verify(join([assembly(CORE), assembly(NET), assembly(0, bytecode=65535)]), SET))

    def test_faults_are_named(self) -> None:
        for parts, cause in [([assembly(CORE), assembly(NET), assembly(0, b"NFMRK2")], "preview tools"),
                             ([assembly(CORE), assembly(NET), assembly(0, bytecode=65536)], "65,536 bytes of bytecode"),
                             ([assembly(CORE), assembly(0x6DFA71D6)], "lacks nanoFramework.System.Net"),
                             ([assembly(CORE), assembly(NET, bytecode=40)[:-8]], "cut short"),
                             ([], "does not begin NFMRK1")]:
            with self.subTest(cause), self.assertRaisesRegex(Failure, cause):
                verify(join(parts), SET)


class PinTests(unittest.TestCase):
    def test_only_listed_packages_change(self) -> None:
        text = ('<package id="nanoFramework.System.Net" version="{0}" />\r\n'
                '<package id="nanoFramework.System.Net.Http" version="1.5.1" />\r\n'
                r"..\packages\nanoFramework.System.Net.{0}\lib\System.Net.dll ..\packages\nanoFramework.System.Net.Http.1.5.1\lib"
                "<NanoCoreLibraryVersion>{1}</NanoCoreLibraryVersion>")
        self.assertEqual(text.format("1.11.60", "1.18.0"), SET.apply(text.format("1.11.54", "1.17.11")))

    def test_projects_follow_the_pinned_set(self) -> None:
        self.assertEqual({}, PackageSet.read().stale_files())
