name: firmware

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  image:
    # nanobuild installs the released extension only for Visual Studio 2019 and 2022.
    runs-on: windows-2022
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # Not v1 or v1.18: they read their default of "false" as true, and install the version 2 preview tools.
      - uses: nanoframework/nanobuild@v1.17
        with:
          gitHubAuth: ${{ github.token }}
      - uses: microsoft/setup-msbuild@v2
      - uses: nuget/setup-nuget@v2

      - name: Restore the pinned packages
        shell: bash
        run: |
          nuget restore Firmware/Esp32/packages.config -PackagesDirectory packages
          nuget restore Tests/OnInterpreter/packages.config -PackagesDirectory packages

      - name: Build the image and the device projects
        shell: bash
        run: |
          for project in Firmware/*/*.nfproj Tests/*/*.nfproj; do
            msbuild.exe "$project" -p:Configuration=Release -p:RequireDeviceTools=true -v:minimal
          done

      - name: Check that the image begins NFMRK1 and is of the pinned set
        shell: bash
        run: python scripts/device.py verify Firmware/Esp32/bin/Release/Gainc.Firmware.Esp32.bin

      - uses: actions/upload-artifact@v4
        with:
          name: Gainc.Firmware.Esp32
          path: Firmware/Esp32/bin/Release/Gainc.Firmware.Esp32.bin
          if-no-files-found: error

      - name: Install nanoCLR and the metadata processor
        shell: bash
        run: |
          dotnet tool install -g nanoclr --version "1.*" --allow-roll-forward
          nuget install nanoFramework.Tools.MetadataProcessor.CLI -Version 3.0.100 -ExcludeVersion -OutputDirectory packages

      - name: Run the analyzers, the format check and the device tests
        shell: bash
        env:
          METADATA_PROCESSOR: packages/nanoFramework.Tools.MetadataProcessor.CLI/content/MetadataProcessor/nanoFramework.Tools.MetadataProcessor.exe
        run: |
          python scripts/device.py --require
          python scripts/device.py format --require
