#!/usr/bin/env bash
# Usage, as root on Debian: debian_python.sh VERSION EMPTY_FOLDER
# Unpacks a Python from Debian's unstable suite, as usr/bin/pythonVERSION in the folder. It runs
# there, on that folder's own libraries, and leaves the machine's Python alone.
set -euo pipefail
version=$1 folder=$(realpath -m "$2")
python=$folder/usr/bin/python$version
if [ "$(id -u)" != 0 ]; then
    echo "Only root can fetch Python $version. If you have it, name it in NEWEST_PYTHON." >&2
    exit 1
fi

apt-get update -qq
apt-get install -y -qq debootstrap patchelf
source=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
debootstrap --variant=minbase --include="python$version-venv,libstdc++6" \
    sid "$folder" "${source:?apt has no source for Debian}"

loader=$(basename "$(patchelf --print-interpreter "$python")")
libraries=$(dirname "$(find "$folder/usr/lib" -name libc.so.6 -print -quit)")
# An RPATH, unlike a RUNPATH, also serves the extension modules that Python loads.
patchelf --set-interpreter "$libraries/$loader" --force-rpath --set-rpath "$libraries" "$python"
# `venv` looks for pip's wheel by an absolute path.
sed -i "s|'/usr/share/python-wheels|'$folder/usr/share/python-wheels|" \
    "$folder/usr/lib/python$version"/_sysconfigdata_*.py
