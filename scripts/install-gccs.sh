#!/usr/bin/env bash
# Installs conda-forge's GCC 14 and 16 for the tests, as ~/.cache/midend/toolchains/gcc-N.
# Those that are there already are left alone. test/support/toolchains.ts finds them.
set -euo pipefail
root=${MIDEND_TOOLCHAINS:-${XDG_CACHE_HOME:-$HOME/.cache}/midend/toolchains}

for version in 14 16; do
  prefix=$root/gcc-$version
  [ -e "$prefix/.complete" ] && continue
  echo "Installing GCC $version in $prefix" >&2
  # The folder's path is built into its files, so it cannot be made elsewhere and renamed.
  rm -rf "$prefix"
  # GCC's plugin headers include gmp.h.
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
    "gcc=$version" "gxx=$version" gmp >&2
  touch "$prefix/.complete"
done
