"""A deployment image: the .pe file of each assembly, padded to four bytes. See device.py."""
from __future__ import annotations

import struct

from device_build import Failure, check_assembly
from device_pins import PackageSet

# Places in the interpreter's CLR_RECORD_ASSEMBLY.
CHECKSUM_AT, LENGTH_AT = 20, 100


def join(assemblies: list[bytes]) -> bytes:
    return b"".join(assembly + bytes(-len(assembly) % 4) for assembly in assemblies)


def verify(image: bytes, packages: PackageSet) -> int:
    """Fails unless the set's firmware can load the image. Returns how many assemblies it has."""
    checksums = []
    while image or not checksums:
        check_assembly(f"Assembly {len(checksums) + 1} of the image", image)
        length, = struct.unpack_from("<I", image, LENGTH_AT)
        checksums += struct.unpack_from("<I", image, CHECKSUM_AT)
        image = image[length + -length % 4:]
    absent = [f"{package} with the checksum 0x{checksum:08X}"
              for package, checksum in packages.checksums.items() if checksum not in checksums]
    if absent:
        raise Failure(f"The image lacks {', '.join(absent)}, so it is not of the set {packages.name}. "
                      "Run 'device.py pin', restore the packages and build it again.")
    return len(checksums)
