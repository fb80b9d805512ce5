#!/usr/bin/env bash
# Installs what the tests need, then builds, lints, checks types and runs the tests.
set -euo pipefail
cd "$(dirname "$0")/.."

[ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --ignore-scripts --no-audit --no-fund

missing=$(npx tsx scripts/missing-packages.ts)
if [ -n "$missing" ] && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  apt-get update -qq
  # shellcheck disable=SC2086
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
  missing=$(npx tsx scripts/missing-packages.ts)
fi

if command -v micromamba >/dev/null; then
  scripts/install-gccs.sh || echo "GCC 14 and 16 could not be installed." >&2
fi

npm run --silent build
npm run --silent lint
npm run --silent typecheck
MIDEND_MISSING=$missing npx vitest run --reporter=default --reporter=./scripts/summary-reporter.ts "$@"
