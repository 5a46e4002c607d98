#!/bin/sh
# On a Mac, double-click this file to open your logbook.

fail() {
  printf '\nPress Return to close this window. '
  read -r _
  exit 1
}

here=$(dirname "$0")
if [ ! -f "$here/run.py" ]; then
  echo "This file works only inside the Sheepsfoot folder. Move it back there."
  fail
fi

# Apple's own python3 is too old, and running it asks to install the developer tools.
for name in python3 /Library/Frameworks/Python.framework/Versions/3.*/bin/python3 /opt/homebrew/bin/python3; do
  python=$(command -v "$name") || continue
  [ "$python" = /usr/bin/python3 ] && [ -d /System/Library ] && continue
  if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    "$python" "$here/run.py" start "$@" || fail
    exit 0
  fi
done

echo "Sheepsfoot needs Python 3.11 or later, which is free, and this computer does not have it."
echo "Get the macOS installer from https://www.python.org/downloads/macos/ and run it."
echo "Then double-click this file again."
fail
