"""The package set that boards/firmware.json names, and the projects that must follow it. See device.py."""
from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path

from device_build import ROOT, Failure

LISTING = ROOT / "boards/firmware.json"
CORE_LIBRARY = "nanoFramework.CoreLibrary"


@dataclass(frozen=True)
class PackageSet:
    name: str
    versions: dict[str, str]
    checksums: dict[str, int]

    @staticmethod
    def read() -> PackageSet:
        try:
            listing = json.loads(re.sub(r"(?m)^[ \t]*//.*", "", LISTING.read_text(encoding="utf-8-sig")))
            sets = {one["name"]: one for one in listing["sets"]}
            if listing["use"] not in sets:
                raise Failure(f"{LISTING} has no set named {listing['use']!r}. Give \"use\" one of: {', '.join(sets)}.")
            packages = {package["id"]: package for package in listing["packages"]}
            for change in sets[listing["use"]]["changes"]:
                if change["id"] not in packages:
                    raise Failure(f"{LISTING} changes {change['id']}, which is not among its packages. Check the id.")
                packages[change["id"]].update(change)
            for name, package in packages.items():
                if not re.fullmatch(r"\d+(\.\d+){2,3}", package["version"]):
                    raise Failure(f"{LISTING} gives {name} the version {package['version']!r}. Write a release, as in 1.11.54.")
            natives = {name: package["native"] for name, package in packages.items() if "native" in package}
            return PackageSet(listing["use"], {name: package["version"] for name, package in packages.items()},
                              {name: int(native["checksum"], 16) for name, native in natives.items()})
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise Failure(f"Cannot read {LISTING} ({type(error).__name__}: {error}). Compare it with the last commit.") from error

    def stale_files(self) -> dict[Path, bytes]:
        """Each file that names another version of a package, with its mended bytes. Unlisted packages are left alone."""
        files = [file for top in ("Firmware", "Tests") for name in ("*.nfproj", "packages.config")
                 for file in (ROOT / top).glob(f"*/{name}")]
        mended = {file: self.apply(file.read_bytes().decode()).encode() for file in [*files, ROOT / "Firmware/Mscorlib.props"]}
        return {file: text for file, text in sorted(mended.items()) if text != file.read_bytes()}

    def apply(self, text: str) -> str:
        for package, version in self.versions.items():
            name = re.escape(package)
            text = re.sub(rf'(id="{name}"\s+version="|packages\\{name}\.)\d[^"\\]*', rf"\g<1>{version}", text)
        return re.sub(r"(<NanoCoreLibraryVersion>)[^<]*", rf"\g<1>{self.versions[CORE_LIBRARY]}", text)
