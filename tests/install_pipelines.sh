#!/usr/bin/env bash
# Installs spaCy's small English and German pipelines, which are not on PyPI, for one Python.
# It fails if one cannot be had. The tests that need it are then skipped.
set -u
python=$1
packages=$("$python" -c "import sysconfig; print(sysconfig.get_path('purelib'))")

from_conda_forge() {
    command -v micromamba >/dev/null || return 1
    local folder status
    folder=$(mktemp -d)
    micromamba create --quiet --yes --no-deps -p "$folder/env" -c conda-forge "spacy-model-$1=3.8" &&
        cp -r "$folder/env/$1"* "$packages"
    status=$?
    rm -rf "$folder"
    return $status
}

status=0
for name in en_core_web_sm de_core_news_sm; do
    [ -d "$packages/$name" ] || from_conda_forge "$name" ||
        "$python" -m spacy download "$name" --quiet 2>/dev/null ||
        { echo "Could not install $name, from conda-forge or with spacy download." >&2; status=1; }
done
exit $status
