# Checks what environment.py cannot: that there is a Python new enough to read it.
python=.venv/bin/python
"$python" -c '' 2>/dev/null || python=${PYTHON:-python3}
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    found=$("$python" --version 2>&1) || found="not a working program"
    echo "error: Python 3.11 or later is needed, and $python is $found." >&2
    [ "$python" = .venv/bin/python ] && echo "Remove .venv first." >&2
    echo "Install a newer one and name it, as in: make sim PYTHON=python3.12" >&2
    exit 2
fi
PYTHONPATH=tb exec "$python" -B -m flows.environment "$@"
