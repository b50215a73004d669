#!/bin/sh
# Double-click to open the cab.
cd "$(dirname "$0")" || exit 1
for python in "$(command -v python3)" /Library/Frameworks/Python.framework/Versions/Current/bin/python3 /opt/homebrew/bin/python3; do
    # Apple's own is too old, or a stub that offers to install Xcode's tools.
    [ "$python" = /usr/bin/python3 ] && [ "$(uname)" = Darwin ] && continue
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" start.py cab "$@"
    fi
done
echo "pzb braucht Python 3.11 oder neuer. Es von https://www.python.org/downloads/ installieren,"
echo "dann diese Datei noch einmal doppelklicken."
echo
echo "pzb needs Python 3.11 or later. Install it from https://www.python.org/downloads/,"
echo "then double-click this file again."
exit 1
