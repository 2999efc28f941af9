#!/usr/bin/env bash
# Unpacks Debian's odoo-19 into the folder given, with a Python environment of its own. It installs nothing on the machine.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"/apt/{lists/partial,cache/archives/partial}
cd "$1"

# The package is in sid alone, so apt gets a source list of its own, on the mirror that this machine uses.
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | head -1)
if [ -z "$mirror" ]; then
  echo "apt knows no Debian mirror. This needs Debian, after apt-get update." >&2
  exit 1
fi
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror sid main" >apt/sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null
  -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt/cache" -o Debug::NoLocking=1)
"${apt[@]}" update
"${apt[@]}" download odoo-19
rm -rf root
dpkg-deb --extract odoo-19_*.deb root
dpkg-deb --field odoo-19_*.deb Version >version
rm -rf odoo-19_*.deb apt

"$here/../../.venv/bin/uv" venv --quiet --clear --python "$here/../../.venv/bin/python" venv
"$here/../../.venv/bin/uv" pip install --quiet --python venv/bin/python --requirements "$here/requirements.txt"
