#!/usr/bin/env bash
# Tries the built command line on each version of Node that `engines` admits: the oldest of each
# range, and the newest of each major version. They come from conda-forge, so it needs micromamba.
#   tools/check-nodes.sh [VERSION...]      NODES=DIR keeps the downloads for the next time
set -uo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
nodes=${NODES:-$folder/nodes}
[ $# -gt 0 ] || set -- 20.19 20 22.13 22 24 25

failed=0
vmloom() { "$node" "$repository/bin/vmloom.js" "$@"; }
try() {
  if vmloom "$@" >output 2>&1 && ! grep -q "Warning:" output; then return; fi
  echo "  FAILED: vmloom $*" && tail -n 5 output && failed=1
}

for version; do
  node=$nodes/$version/bin/node
  [ -x "$node" ] || micromamba create -y -q -p "$nodes/$version" -c conda-forge "nodejs=$version" || {
    failed=1
    continue
  }
  "$node" --version
  mkdir "$folder/$version" && cd "$folder/$version" || exit
  try new mine
  cd mine || exit
  try test "$repository"/packages/*/test/cases.jsonl --backend all
  try test cases.jsonl --backend all
  try trace example.mine
  try check --runs 20
  NODE_OPTIONS=--disallow-code-generation-from-strings try check --runs 20
  try compare "$repository/examples/weft/portfolio.weft"
  try bench example.mine --quick
  try bench --experiment compile --quick
  try gas profile example.mine
  try play --out site
  echo "IMMS 1 PKV 1 STV 1" >put.vil
  try run put.vil --store store.json
done
[ $failed = 0 ] && echo "Every Node works."
