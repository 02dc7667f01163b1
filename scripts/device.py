#!/usr/bin/env python3
"""Builds and checks the firmware with the nanoFramework packages and tools that are installed. It fetches none of them.

  image         compile the image against the real assemblies, with analyzers, then make its .pe files and its .bin
  image FOLDER  the same for one node of a bundle, with the sources in its folder, and write the .bin there
  verify FILE   check that an image, however it was built, begins NFMRK1 and is of the pinned package set
  pin           make every project follow the package set that boards/firmware.json names
  test          run the device tests on nanoCLR
  heap FOLDER   start a bundle's node on nanoCLR, and print the heap that it takes
  format        check the formatting of the sources that only the device compiles

With no command: image and test. A step whose tools are missing says so and is skipped.

  packages            NANO_PACKAGES, or packages/ as `nuget restore` fills it, or NuGet's own cache
  metadata processor  METADATA_PROCESSOR, or nanoFramework.Tools.MetadataProcessor on the PATH
  nanoCLR             NANOCLR, or nanoclr on the PATH
"""
import argparse
import re
import sys
from pathlib import Path

import device_image
from device_build import OUTPUT, ROOT, Builder, Failure, Missing, Project, check_assembly, execute
from device_pins import PackageSet

IMAGE = ROOT / "Firmware/Esp32/Gainc.Firmware.Esp32.nfproj"
TESTS = ROOT / "Tests/OnInterpreter/Gainc.OnInterpreter.Tests.nfproj"

# Sources that may join the image, as the .nfproj files have them: the option, the file's usual place, its project and its symbol.
SLOTS = [("law", ROOT / "Firmware/Law/GeneratedLaw.cs", "Gainc.Firmware.Law", "GENERATED_LAW"),
         ("drivers", ROOT / "Firmware/Esp32/OwnDrivers.cs", "Gainc.Firmware.Esp32", "OWN_DRIVERS"),
         ("built_in", ROOT / "Firmware/Esp32/BuiltInFiles.cs", "Gainc.Firmware.Esp32", "BUILT_IN_FILES")]


def image(builder, options):
    packages = PackageSet.read()
    if packages.stale_files():
        raise Failure(f"The projects do not follow the package set {packages.name}. Run 'python3 scripts/device.py pin'.")
    project = Project.read(IMAGE)
    target = (node_folder(options) if options.path else OUTPUT) / f"{project.name}.bin"
    fill_slots(project, options)
    target.unlink(missing_ok=True)
    builder.compile(project)
    print("Compiled against the nanoFramework assemblies.")
    parts = {file.name: file.read_bytes() for file in builder.process(project)}
    for name, part in parts.items():
        table, size = max(check_assembly(name, part).items(), key=lambda item: item[1])
        fullest = f" (its {table}: {size / 0x10000:.0%} of 64 KiB)" if name.startswith("Gainc") else ""
        print(f"{len(part):9,} bytes  {name}{fullest}")
    whole = device_image.join(list(parts.values()))
    print(f"{len(whole):9,} bytes  in all")
    if builder.substituted:
        print("No image written: the pinned firmware may refuse those other versions.")
        return
    device_image.verify(whole, packages)
    target.touch(0o600 if "BUILT_IN_FILES" in project.symbols else 0o666)
    target.write_bytes(whole)
    print(f"Wrote {target}, of the package set {packages.name}.")


def fill_slots(project, options):
    for option, usual, name, symbol in SLOTS:
        # A bundle writes no drivers, and for a node it alone decides on the rest.
        found = options.path / usual.name if options.path and option != "drivers" else usual
        source = getattr(options, option) or found
        if source.is_file():
            part = next(part for part in [*project.references, project] if part.name == name)
            part.sources.append(source.resolve())
            part.symbols.append(symbol)
            print(f"With {source}.")


def node_folder(options):
    if not options.path or not (options.path / "node.cfg").is_file():
        raise Failure("Name a node's folder from 'gainc bundle', such as out/bench/controller.")
    return options.path


def verify(_, options):
    if not options.path or not options.path.is_file():
        raise Failure("Name an image, such as Firmware/Esp32/bin/Release/Gainc.Firmware.Esp32.bin.")
    packages = PackageSet.read()
    count = device_image.verify(options.path.read_bytes(), packages)
    print(f"All {count} assemblies begin NFMRK1 and keep their limits. The image is of the package set {packages.name}.")


def pin(*_):
    packages = PackageSet.read()
    stale = packages.stale_files()
    for file, text in stale.items():
        file.write_bytes(text)
        print(f"Changed {file.relative_to(ROOT)}")
    print(f"The projects follow the package set {packages.name}."
          + (" Restore the packages, then build the image and gainc again." if stale else ""))


def test(builder, _):
    project = Project.read(TESTS)
    lines = builder.run(project)

    # nanoCLR exits with 0 whatever happens, and an unhandled exception ends the run in silence: only the count tells.
    written = {f"{source.stem}.{name}" for source in project.sources
               for name in re.findall(r"\[TestMethod\]\s+public void (\w+)", source.read_text(encoding="utf-8"))}
    passed = {".".join(line.split(",")[1].split(".")[-3:-1]) for line in lines if line.startswith("Test passed,")}
    troubles = [line for line in lines if line.startswith(("Test failed,", "Test skipped,"))]
    print(f"{len(passed)} of {len(written)} device tests passed on nanoCLR.")
    if troubles or not written or passed != written:
        raise Failure("\n".join((troubles or lines[-5:]) + [f"Did not pass: {name}" for name in sorted(written - passed)]))


def heap(builder, options):
    folder = node_folder(options)
    whole = Project.read(IMAGE)
    files = OUTPUT / "Flash.cs"
    OUTPUT.mkdir(parents=True, exist_ok=True)
    files.write_text(flash_source(folder), encoding="utf-8")

    # Every assembly of the image is loaded, as each takes some heap. Its own stands in as a library that is never started.
    whole.kind = "Library"
    sources = [ROOT / "Tests/HeapMeasurement/Program.cs", files, *sorted((TESTS.parent / "Support").glob("*.cs"))]

    # It borrows the tests' name, to reach the firmware's internals, and their board, most of whose fields it leaves unset.
    lines = builder.run(Project("NFUnitTest", "Exe", sources, whole.assemblies, [*whole.references, whole], ignored_warnings="CS0649"))
    report = [line.removeprefix("heap: ") for line in lines if line.startswith("heap: ")]
    if not any(line.startswith("The node takes") for line in report):
        raise Failure("\n".join(["The node did not start.", *(report or lines[-5:])]))
    print("\n".join(report))


def flash_source(folder):
    """The node's files in small pieces, so that they stay out of the heap as they would on a flash. The secrets stay behind."""
    config = (folder / "node.cfg").read_text(encoding="utf-8-sig")
    config = re.sub(r"(?m)^\s*(key|check|chip|law|listen|wifi\.\w+)\s*=.*\n?", "", config)
    config += (f'\nkey = {"0" * 64}\nlisten = 192.0.2.10:47001\nwifi.ssid = "none"\nwifi.netmask = 255.255.255.0\n'
               'wifi.gateway = 192.0.2.1\nchip = esp32\ncheck = none\n')
    table = (folder / "table.bin").read_bytes() if (folder / "table.bin").is_file() else b""
    if len(table) > 60_000:
        raise Failure("This check carries the table inside an assembly, which holds at most 60,000 bytes of it.")
    pieces = "".join(f"{at // 1024} => new byte[] {{ {str(list(table[at:at + 1024]))[1:-1]} }},\n" for at in range(0, len(table), 1024))
    return ("// <auto-generated/>\nnamespace Gainc.OnInterpreter.Tests;\ninternal static class Flash {\n"
            f"public const int TableBytes = {len(table)}, PieceBytes = 1024;\n"
            f"public static byte[] Config() => new byte[] {{ {str(list(config.encode()))[1:-1]} }};\n"
            f"public static byte[] TablePiece(int index) => index switch {{\n{pieces}_ => new byte[0] }};\n}}\n")


def check_format(builder, _):
    project = Project.read(IMAGE)
    builder.compile(project)
    for part in [*project.references, project]:
        execute("dotnet", "format", builder.project_file(part), "--verify-no-changes", "--no-restore")
    print("The device's sources are formatted.")


def main():
    steps = {"image": image, "verify": verify, "pin": pin, "test": test, "heap": heap, "format": check_format}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", nargs="?", choices=steps)
    parser.add_argument("path", nargs="?", type=Path, help="a node's folder, or for verify an image")
    parser.add_argument("--law", type=Path, metavar="FILE", help="for image: a bundle's GeneratedLaw.cs")
    parser.add_argument("--drivers", type=Path, metavar="FILE", help="for image: your own sensors and outputs")
    parser.add_argument("--built-in", type=Path, metavar="FILE", help="for image: a bundle's BuiltInFiles.cs")
    parser.add_argument("--require", action="store_true", help="fail instead of skipping")
    parser.add_argument("--other-versions", action="store_true", help="where a pinned package is absent, take another version and say so")
    options = parser.parse_args()
    for file in options.law, options.drivers, options.built_in:
        if file and not file.is_file():
            parser.error(f"there is no file {file}. 'gainc bundle' writes a law with --generated-law, and files with --built-in")
    failed = False
    for name in [options.command] if options.command else ["image", "test"]:
        try:
            steps[name](Builder(options.other_versions), options)
        except Missing as missing:
            print(f"SKIPPED {name}: {missing}")
            failed |= options.require
        except Failure as failure:
            print(f"FAILED {name}:\n{failure}")
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
