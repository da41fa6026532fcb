#!/bin/sh
# Install uv into the folder given, leaving the system's Python as it is.
folder=$1
echo "Installing uv into $folder."
if python3 -m pip --version >/dev/null 2>&1; then
    # With a target, even an "externally managed" pip consents.
    PIP_USER=0 PIP_REQUIRE_VIRTUALENV=0 PIP_ROOT_USER_ACTION=ignore \
        exec python3 -m pip install --quiet --disable-pip-version-check --upgrade --target "$folder" uv
elif python3 -m venv "$folder" >/dev/null 2>&1; then
    exec "$folder/bin/python" -m pip install --quiet --disable-pip-version-check uv
fi
echo "uv cannot be installed without python3 and its pip. On Debian or Ubuntu, type this and try again:" >&2
echo "  sudo apt-get update && sudo apt-get install -y python3-pip" >&2
exit 1
