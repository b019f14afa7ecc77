"""Adds the prebuilt cache to a wheel, or to the checkout for an editable installation."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PREBUILT = "tapesim/_prebuilt"


class Prebuild(BuildHookInterface):
    def initialize(self, version, build_data):
        self.scratch = tempfile.TemporaryDirectory()
        folder = Path(self.root, PREBUILT) if version == "editable" else Path(self.scratch.name)
        environment = {**os.environ, "PYTHONSAFEPATH": ""}  # It must import from its own folder.
        command = [sys.executable, "-m", "tools.prebuild", folder]
        if subprocess.run(command, cwd=self.root, env=environment).returncode:
            self.app.display_warning("tapesim has no prebuilt cache, so first runs will be slower")
        elif version != "editable":
            build_data["force_include"][str(folder)] = PREBUILT

    def finalize(self, version, build_data, artifact_path):
        self.scratch.cleanup()
