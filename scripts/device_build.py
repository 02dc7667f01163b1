"""Compiles what an .nfproj lists with the plain .NET SDK, so that no IDE is needed and the analyzers run. See device.py."""
import os
import re
import shutil
import struct
import subprocess
import xml.etree.ElementTree as xml
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax.saxutils import quoteattr

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "artifacts/device"
TIME_LIMIT_SECONDS = 900

# An assembly's header lists where each table starts. The interpreter reaches into these three with 16 bits.
HEADER_BYTES, TABLES_AT, MOST_TABLE_BYTES = 124, 40, 0xFFFF
LIMITED_TABLES = {"strings": 11, "array data": 12, "bytecode": 13}


class Missing(Exception):
    """A package or a tool is not installed."""


class Failure(Exception):
    """The firmware, or a tool's run, is at fault."""


@dataclass(frozen=True)
class Assembly:
    package: str
    version: str
    file: str


@dataclass
class Project:
    name: str
    kind: str
    sources: list
    assemblies: list
    references: list
    symbols: list = field(default_factory=list)
    ignored_warnings: str = ""

    @staticmethod
    def read(path):
        tree = xml.parse(path)

        def paths(tag):
            names = [item.get("Include") for item in tree.iterfind(f".//{{*}}{tag}")]
            return [(path.parent / name.replace("\\", "/")).resolve() for name in names if "$(" not in name]

        hints = [re.search(r"packages\\(.+?)\.(\d[\d.]*)\\lib\\(.+)", hint.text) for hint in tree.iterfind(".//{*}HintPath")]
        return Project(tree.findtext(".//{*}AssemblyName"), tree.findtext(".//{*}OutputType"), paths("Compile"),
                       [Assembly(*hint.groups()) for hint in hints], [Project.read(other) for other in paths("ProjectReference")])


def execute(*command):
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace",
                              stdin=subprocess.DEVNULL, timeout=TIME_LIMIT_SECONDS, cwd=ROOT, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(f"{command[0]} did not finish: {error}") from error
    if done.returncode != 0:
        raise Failure("\n".join(dict.fromkeys((done.stdout + done.stderr).splitlines())) or f"{command[0]} gave {done.returncode}.")
    return done.stdout


def find_tool(variable, name, remedy):
    given = os.environ.get(variable)
    tool = shutil.which(given or name) or (given if given and Path(given).is_file() else None)
    if given and not tool:
        raise Failure(f"{variable} names {given}, which does not exist.")
    if not tool:
        raise Missing(f"{name} is not on the PATH, and {variable} is not set. {remedy}")
    tool = str(Path(tool).absolute())
    return ["dotnet", tool] if tool.endswith(".dll") else ["mono", tool] if tool.endswith(".exe") and os.name != "nt" else [tool]


def literal(path):
    """A path as an attribute in which MSBuild sees no wildcard, list or property."""
    return quoteattr(re.sub(r"[%*?@$();']", lambda special: f"%{ord(special.group()):02X}", str(path)))


def check_assembly(name, data):
    """The sizes of the limited tables of the assembly that the data begins with. The metadata processor lets them overflow."""
    if data.startswith(b"NFMRK2"):
        raise Failure(f"{name} begins NFMRK2: the version 2 preview tools made it, and the firmware loads only NFMRK1. "
                      "Use metadata processor 3, or the released extension.")
    starts = struct.unpack_from("<16I", data, TABLES_AT) if len(data) >= HEADER_BYTES else [0]
    if not data.startswith(b"NFMRK1") or not HEADER_BYTES <= starts[-1] <= len(data):
        raise Failure(f"{name} does not begin NFMRK1, or is cut short. Build it again.")
    sizes = {table: starts[index + 1] - starts[index] for table, index in LIMITED_TABLES.items()}
    for table, size in sizes.items():
        if size > MOST_TABLE_BYTES:
            raise Failure(f"{name} has {size:,} bytes of {table}, and the interpreter reaches {MOST_TABLE_BYTES:,}. "
                          "Use a smaller table or law, or move code to another assembly.")
    return sizes


class Builder:
    def __init__(self, other_versions):
        self.other_versions = other_versions
        self.substituted = set()

    @staticmethod
    def project_file(project):
        return OUTPUT / project.name / f"Device.{project.name}.csproj"

    @staticmethod
    def output(project):
        return OUTPUT / project.name / "out" / f"{project.name}.dll"

    def locate(self, assembly):
        restored = Path(os.environ.get("NANO_PACKAGES") or ROOT / "packages").absolute()
        cache = Path(os.environ.get("NUGET_PACKAGES") or Path.home() / ".nuget/packages")
        for folder in restored / f"{assembly.package}.{assembly.version}", cache / assembly.package.lower() / assembly.version:
            if (folder / "lib" / assembly.file).is_file():
                return folder / "lib" / assembly.file
        others = sorted(restored.glob(f"{assembly.package}.[0-9]*/lib/{assembly.file}"))
        if not (others and self.other_versions):
            raise Missing(f"{assembly.package} {assembly.version} is not in {restored}. Restore the packages as docs/boards.md says.")
        used = others[-1].parent.parent.name
        if used not in self.substituted:
            self.substituted.add(used)
            print(f"Using {used} in place of {assembly.version}.")
        return others[-1]

    def compile(self, project):
        for part in [*project.references, project]:
            self.write_project(part)
        execute("dotnet", "build", self.project_file(project), "--nologo", "-v:q", "-m:1", "-clp:NoSummary")

    def write_project(self, project):
        items = [f"<Compile Include={literal(source)} />" for source in project.sources]
        items += [f"<Reference Include={literal(self.locate(assembly))} Private='false' />"
                  for assembly in project.assemblies if assembly.file.endswith(".dll") and assembly.file != "mscorlib.dll"]
        items += [f"<ProjectReference Include={literal(self.project_file(other))} Private='false' />" for other in project.references]
        text = f"""<Project Sdk="Microsoft.NET.Sdk">
  <Import Project="../../../Firmware/Mscorlib.props" />
  <PropertyGroup>
    <AssemblyName>{project.name}</AssemblyName>
    <OutputType>{project.kind}</OutputType>
    <OutDir>out/</OutDir>
    <EnableDefaultItems>false</EnableDefaultItems>
    <GenerateRuntimeConfigurationFiles>false</GenerateRuntimeConfigurationFiles>
    <NoWarn>$(NoWarn);{project.ignored_warnings}</NoWarn>
    <DefineConstants>$(DefineConstants);{";".join(project.symbols)}</DefineConstants>
  </PropertyGroup>
  <ItemGroup>{"".join(items)}</ItemGroup>
</Project>
"""
        file = self.project_file(project)
        file.parent.mkdir(parents=True, exist_ok=True)
        if not file.is_file() or file.read_text(encoding="utf-8") != text:
            file.write_text(text, encoding="utf-8")

    def process(self, project):
        """The .pe files of a compiled project and of all that it refers to, in the order of a deployment image."""
        processor = find_tool("METADATA_PROCESSOR", "nanoFramework.Tools.MetadataProcessor",
                              "It is in the package nanoFramework.Tools.MetadataProcessor.CLI, version 3.")
        libraries = [self.locate(assembly) for assembly in project.assemblies]
        ours = [self.output(part) for part in [*project.references, project]]
        hints = [word for file in libraries + ours[:-1] for word in ("-loadHints", file.stem, file)]
        for file in ours:
            # The processor can exit with 0 after a failure. It writes the .pdbx last.
            file.with_suffix(".pdbx").unlink(missing_ok=True)
            said = execute(*processor, *hints, "-parse", file, "-compile", file.with_suffix(".pe"), "false")
            if not file.with_suffix(".pdbx").is_file():
                raise Failure(f"The metadata processor did not finish {file.name}.\n{said}")
            check_assembly(file.with_suffix(".pe").name, file.with_suffix(".pe").read_bytes())
        return [file.with_suffix(".pe") for file in libraries + ours]

    def run(self, project):
        """The lines that the project prints on nanoCLR."""
        nanoclr = find_tool("NANOCLR", "nanoclr", "Install it with 'dotnet tool install -g nanoclr --allow-roll-forward'.")
        self.compile(project)
        return [line.strip() for line in execute(*nanoclr, "run", "--assemblies", *self.process(project)).splitlines()]
