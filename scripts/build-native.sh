#!/usr/bin/env bash
# Installs TensorFlow.js's native binding in the current folder, built against conda-forge's CPU
# libtensorflow. It is for Linux machines that cannot fetch the library as the package's own
# installer does. Needs micromamba, make, g++, python3 and Node's headers.
set -euo pipefail

library=$(realpath -m "${1:?Name a folder in which to keep libtensorflow.}")
node_prefix=$(node -p 'path.resolve(fs.realpathSync(process.execPath), "../..")')

if [ ! -e "$library/lib/libtensorflow.so" ]; then
  micromamba create --yes --quiet --prefix "$library" --channel conda-forge 'libtensorflow=2.15.0=cpu*'
fi
# Without --save-prod, npm sees an optional peer in Callplan's own folder, and leaves it out.
npm install --no-save --save-prod --ignore-scripts --no-audit --no-fund @tensorflow/tfjs-node-gpu@4.22

cd node_modules/@tensorflow/tfjs-node-gpu
mkdir -p deps
ln -sfn "$library/include" deps/include
ln -sfn "$library/lib" deps/lib
# It would build for six versions of Node-API, and load only the last.
npm pkg set --json 'binary.napi_versions=[8]'
npx --no-install node-pre-gyp rebuild --loglevel=error --nodedir="$node_prefix"
